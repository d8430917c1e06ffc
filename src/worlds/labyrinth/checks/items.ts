import { insist, Skip, type Script } from '../../checking/script.js';
import type { Direction } from '../codec.js';
import { tileHere } from '../rules/knowledge.js';
import { ARMOUR, EXIT, FLOOR, GOLD, HEALTH } from '../rules/maze.js';
import { show, type TestClient } from './client.js';
import { check, lateCheck } from './openings.js';
import { approach, fetch, freeWay, standOn } from './walks.js';

function toExit(client: TestClient): Script<Direction> {
  return approach(client, 'an exit', ({ tile, rival }) => tile === EXIT && !rival);
}

function goalOf({ known }: TestClient): number {
  if (known.goal === undefined) throw new Skip('the server gives no GOAL');
  return known.goal;
}

/** Fetches the gold, and stands by the exit. */
function* nearlyWin(client: TestClient): Script {
  while (client.known.gold < goalOf(client)) yield* fetch(client, GOLD);
  yield* toExit(client);
}

function* win(client: TestClient): Script {
  yield* client.act(`MOVE ${yield* toExit(client)}`, 'succeed', 'win');
  yield* client.expectNews(['win', 'lose'], 'WIN');
}

export const items = [
  check('pickup/nothing', 'PICKUP on bare floor gets FAIL', function* (client) {
    yield* standOn(client, FLOOR);
    yield* client.act('PICKUP', 'fail');
  }),
  lateCheck('pickup/gold', 'Gold gives SUCCEED, then TREASUREMOD, and is gone', function* (client) {
    yield* fetch(client, GOLD);
    if (client.heard('treasureMod').length === 0) yield* client.hears(['treasureMod']);
    const [gain, ...more] = client.heard('treasureMod');
    const gained = gain?.type === 'treasureMod' && gain.by > 0 && more.length === 0;
    insist(gained, 'one TREASUREMOD above 0', show(...client.heard('treasureMod')));
    insist(tileHere(client.known) !== GOLD, 'no more G there', 'G');
    client.expectResponseFirst();
  }),
  lateCheck('pickup/health', 'A potion gives one hit point, and ends the turn', function* (client) {
    yield* standOn(client, HEALTH);
    yield* client.freshTurn();
    yield* client.act('PICKUP', 'succeed');
    yield* client.expectNews(['hitMod'], 'HITMOD 1');
    yield* client.expectNews(['endOfTurn'], 'ENDTURN');
  }),
  lateCheck('pickup/cost', 'PICKUP costs one action point', function* (client) {
    const { actionPoints } = client.settings;
    yield* standOn(client, ARMOUR);
    yield* client.freshTurn();
    yield* client.act('PICKUP', 'succeed');
    let spent = 1;
    for (; spent <= actionPoints && client.heard('endOfTurn').length === 0; spent++) {
      yield* client.move(freeWay(client));
    }
    const expected = `ENDTURN after PICKUP and ${actionPoints - 1} moves`;
    insist(spent === actionPoints, expected, `${spent - 1} moves`);
  }),
  lateCheck('end/too-poor', 'An exit does not win without the goal in gold', function* (client) {
    const goal = goalOf(client);
    if (goal === 0) throw new Skip('the goal is 0');
    while (client.known.gold < goal - 1) yield* fetch(client, GOLD);
    if (client.known.gold >= goal) throw new Skip('a pile of gold reached the goal');
    yield* standOn(client, EXIT);
    yield* client.expectNews(['win', 'lose']);
  }),
];

export const endings = [
  lateCheck(
    'end/win',
    'An exit with the goal in gold gives WIN, and the others LOSE',
    function* (client) {
      yield* nearlyWin(client);
      const rival = yield* client.meetRival();
      yield* win(client);
      yield* rival.expect('LOSE for the other player', 'lose');
    },
  ),
  lateCheck('end/new-game', 'After a win, a newcomer gets a new game', function* (client) {
    yield* nearlyWin(client);
    yield* win(client);
    const newcomer = yield* client.newcomer();
    if (!newcomer.known.hasTurn) yield* newcomer.expect('STARTTURN for the newcomer', 'startTurn');
    yield* newcomer.look();
    yield* newcomer.move(freeWay(newcomer));
  }),
];
