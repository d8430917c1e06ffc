import { Mismatch, Skip, type Check, type Script } from '../../checking/check.js';
import { ARMOUR, FLOOR, GOLD, step, SWORD } from '../rules/maze.js';
import type { Settings } from '../settings.js';
import { Visitor } from './client.js';
import { check, insist, type Visit } from './exclusive.js';
import { fetch, freeWay, toRival } from './walks.js';

/** At an even chance, this many misses in a row happen once in a billion. */
const MAX_ATTACKS = 30;
const MAX_HIT_POINTS = 10;

interface Duel {
  readonly attacker: Visitor;
  readonly target: Visitor;
  /** The command that strikes the target. */
  readonly line: string;
}

/** Two players side by side. One of them may first fetch an item. */
function* duel(visit: Visit, who?: 'attacker' | 'target', item?: string): Script<Duel> {
  if (visit.settings.hitChance < 0.5) throw new Skip('it needs attacks that mostly hit');
  const first = yield* Visitor.first(visit);
  if (item) yield* fetch(first, item);
  const second = yield* first.meetRival();
  const [attacker, target] = who === 'target' ? [second, first] : [first, second];
  yield* attacker.look();
  return { attacker, target, line: `ATTACK ${yield* toRival(attacker)}` };
}

/** Attacks once, and says whether it hit. Each player's news is then what came of it. */
function* strike({ attacker, target, line }: Duel): Script<boolean> {
  yield* attacker.takeTurn();
  yield* target.look();
  target.news = [];
  const { type } = yield* attacker.act(line, 'succeed', 'fail');
  yield* target.look();
  return type === 'succeed';
}

function* wound(fight: Duel): Script {
  for (let attacks = 0; attacks < MAX_ATTACKS; attacks++) {
    if (yield* strike(fight)) return;
    fight.target.expectNews(['hitMod']);
  }
  throw new Mismatch('a hit', `FAIL for ${MAX_ATTACKS} attacks in a row`);
}

function* kill(fight: Duel): Script {
  const { target } = fight;
  const { hitPoints } = target.visit.settings;
  if (hitPoints > MAX_HIT_POINTS) throw new Skip(`it needs at most ${MAX_HIT_POINTS} hit points`);
  for (let hits = 1; hits <= hitPoints; hits++) {
    yield* wound(fight);
    target.expectNews(['lose'], ...(hits === hitPoints ? ['LOSE'] : []));
  }
}

export const combat: Check<Settings>[] = [
  check('attack/nobody', 'An attack on anything but a player gets FAIL', function* (visit) {
    const visitor = yield* Visitor.first(visit);
    yield* visitor.act(`ATTACK ${freeWay(visitor)}`, 'fail');
  }),
  check('attack/hit', 'A hit gives SUCCEED, and HITMOD -1 to its target', function* (visit) {
    const fight = yield* duel(visit);
    yield* wound(fight);
    fight.target.expectNews(['hitMod'], 'HITMOD -1');
  }),
  check('attack/ends-turn', 'An attack on a player ends the turn', function* (visit) {
    const fight = yield* duel(visit);
    yield* fight.attacker.freshTurn();
    yield* strike(fight);
    fight.attacker.expectNews(['endOfTurn'], 'ENDTURN');
  }),
  check('attack/sword', 'A hit with a sword takes two hit points', function* (visit) {
    const fight = yield* duel(visit, 'attacker', SWORD);
    yield* wound(fight);
    fight.target.expectNews(['hitMod'], 'HITMOD -2');
  }),
  check('attack/armour', 'Armour stops a bare hand, and no damage is a FAIL', function* (visit) {
    const fight = yield* duel(visit, 'target', ARMOUR);
    for (let attacks = 0; attacks < 5; attacks++) {
      insist(!(yield* strike(fight)), 'FAIL', 'SUCCEED');
      insist(fight.target.memory.hitPoints === visit.settings.hitPoints, 'no damage', 'a HITMOD');
    }
  }),
  check('death/lose', 'A player with no hit points left gets LOSE', function* (visit) {
    yield* kill(yield* duel(visit));
  }),
  check('death/silence', 'The dead get no turn, and hear only MESSAGE and LOSE', function* (visit) {
    const fight = yield* duel(visit);
    const { attacker, target } = fight;
    yield* kill(fight);
    target.news = [];
    yield* attacker.act(`MOVE ${freeWay(attacker)}`, 'succeed');
    yield* attacker.freshTurn();
    // The LOOK that marked time may have crossed the LOSE, so its reply is no fault.
    yield* target.hears([], 100);
    target.expectNews(['startTurn', 'endOfTurn', 'change', 'hitMod', 'treasureMod', 'win']);
  }),
  check('death/gold', 'The dead drop their gold where they fell', function* (visit) {
    const fight = yield* duel(visit, 'target', GOLD);
    const { attacker, target } = fight;
    const { gold } = target.memory;
    const direction = yield* toRival(attacker);
    if (target.memory.here !== FLOOR) throw new Skip('the target does not stand on bare floor');
    yield* kill(fight);
    const tile = attacker.memory.cellAt(step(attacker.memory.at, direction))?.tile ?? 'nothing';
    insist(tile === GOLD, 'G where the player fell', tile);
    yield* attacker.act(`MOVE ${direction}`, 'succeed');
    yield* attacker.act('PICKUP', 'succeed');
    attacker.expectNews(['treasureMod'], `TREASUREMOD ${gold}`);
  }),
];
