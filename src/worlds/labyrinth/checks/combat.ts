import { insist, Mismatch, Skip, type Script } from '../../checking/script.js';
import type { Direction } from '../codec.js';
import { cellAt, tileHere } from '../rules/knowledge.js';
import { ARMOUR, FLOOR, GOLD, step, SWORD } from '../rules/maze.js';
import { leave, type TestClient } from './client.js';
import { check, lateCheck } from './openings.js';
import { fetch, freeWay, toRival } from './walks.js';

/** At an even chance, this many misses in a row happen once in a billion. */
const MAX_ATTACKS = 30;
const MAX_HIT_POINTS = 10;

interface Duel {
  readonly attacker: TestClient;
  readonly target: TestClient;
  readonly direction: Direction;
}

/** Two players side by side. One of them may first fetch an item. */
function* duel(first: TestClient, who?: 'attacker' | 'target', item?: string): Script<Duel> {
  if (first.settings.hitChance < 0.5) throw new Skip('it needs attacks that mostly hit');
  if (item) yield* fetch(first, item);
  const second = yield* first.meetRival();
  const [attacker, target] = who === 'target' ? [second, first] : [first, second];
  yield* attacker.look();
  return { attacker, target, direction: yield* toRival(attacker) };
}

/** Attacks once, and says whether it hit. Each player's news is then what came of it. */
function* strike({ attacker, target, direction }: Duel): Script<boolean> {
  yield* attacker.takeTurn();
  yield* target.look();
  target.news = [];
  const { type } = yield* attacker.act(`ATTACK ${direction}`, 'succeed', 'fail');
  yield* target.look();
  return type === 'succeed';
}

function* wound(fight: Duel): Script {
  for (let attacks = 0; attacks < MAX_ATTACKS; attacks++) {
    if (yield* strike(fight)) return;
    yield* fight.target.expectNews(['hitMod']);
  }
  throw new Mismatch('a hit', `FAIL for ${MAX_ATTACKS} attacks in a row`);
}

function* kill(fight: Duel): Script {
  const { target } = fight;
  const { hitPoints } = target.settings;
  if (hitPoints > MAX_HIT_POINTS) throw new Skip(`it needs at most ${MAX_HIT_POINTS} hit points`);
  for (let hits = 1; hits <= hitPoints; hits++) {
    yield* wound(fight);
    yield* target.expectNews(['lose'], ...(hits === hitPoints ? ['LOSE'] : []));
  }
}

export const combat = [
  check('attack/nobody', 'An attack on anything but a player gets FAIL', (client) =>
    client.refused(`ATTACK ${freeWay(client)}`, 'an attack on nobody'),
  ),
  lateCheck('attack/hit', 'A hit gives SUCCEED, and HITMOD -1 to its target', function* (client) {
    const fight = yield* duel(client);
    yield* wound(fight);
    yield* fight.target.expectNews(['hitMod'], 'HITMOD -1');
    yield* fight.attacker.expectNews(['hitMod']);
  }),
  lateCheck('attack/ends-turn', 'An attack on a player ends the turn', function* (client) {
    const fight = yield* duel(client);
    yield* fight.attacker.freshTurn();
    yield* strike(fight);
    yield* fight.attacker.expectNews(['endOfTurn'], 'ENDTURN');
  }),
  lateCheck('attack/sword', 'A hit with a sword takes two hit points', function* (client) {
    const fight = yield* duel(client, 'attacker', SWORD);
    yield* wound(fight);
    yield* fight.target.expectNews(['hitMod'], 'HITMOD -2');
  }),
  lateCheck(
    'attack/armour',
    'Armour stops a bare hand, and no damage is a FAIL',
    function* (client) {
      const fight = yield* duel(client, 'target', ARMOUR);
      for (let attacks = 0; attacks < 5; attacks++) {
        insist(!(yield* strike(fight)), 'FAIL', 'SUCCEED');
        insist(fight.target.known.hitPoints === client.settings.hitPoints, 'no damage', 'a HITMOD');
      }
    },
  ),
  lateCheck('death/lose', 'A player with no hit points left gets LOSE', function* (client) {
    yield* kill(yield* duel(client));
  }),
  lateCheck(
    'death/silence',
    'The dead get no turn, and hear only MESSAGE and LOSE',
    function* (client) {
      const fight = yield* duel(client);
      const { attacker, target } = fight;
      yield* kill(fight);
      target.news = [];
      yield* attacker.move(freeWay(attacker));
      yield* attacker.freshTurn();
      // The LOOK that marked time may have crossed the LOSE, so its reply is no fault.
      yield* target.hears([], 100);
      yield* target.expectNews([
        'startTurn',
        'endOfTurn',
        'change',
        'hitMod',
        'treasureMod',
        'win',
      ]);
    },
  ),
  lateCheck(
    'death/leave',
    'Once a dead player and its killer have left, a newcomer gets a turn',
    function* (client) {
      const fight = yield* duel(client);
      yield* kill(fight);
      for (const { connection } of [fight.target, fight.attacker]) yield* leave(connection);
      const newcomer = yield* client.newcomer();
      if (!newcomer.known.hasTurn)
        yield* newcomer.expect('STARTTURN for a newcomer after the dead', 'startTurn');
    },
  ),
  lateCheck('death/gold', 'The dead drop their gold where they fell', function* (client) {
    const fight = yield* duel(client, 'target', GOLD);
    const { attacker, target, direction } = fight;
    const { gold } = target.known;
    if (tileHere(target.known) !== FLOOR) throw new Skip('the target does not stand on bare floor');
    yield* kill(fight);
    const tile = cellAt(attacker.known, step(attacker.known.at, direction))?.tile ?? 'nothing';
    insist(tile === GOLD, 'G where the player fell', tile);
    yield* attacker.move(direction);
    yield* attacker.act('PICKUP', 'succeed');
    yield* attacker.expectNews(['treasureMod'], `TREASUREMOD ${gold}`);
  }),
];
