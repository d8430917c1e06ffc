import { Skip, type Check, type Script } from '../../checking/check.js';
import { ARMOUR, EXIT, FLOOR, GOLD, HEALTH, type Direction } from '../rules/maze.js';
import type { Settings } from '../settings.js';
import { show, Visitor } from './client.js';
import { check, insist, type Visit } from './exclusive.js';
import { approach, fetch, freeWay, standOn } from './walks.js';

function toExit(visitor: Visitor): Script<Direction> {
  return approach(visitor, 'an exit', ({ tile, rival }) => tile === EXIT && !rival);
}

function* withGoal(visit: Visit): Script<[Visitor, number]> {
  const visitor = yield* Visitor.first(visit);
  if (visitor.memory.goal === undefined) throw new Skip('the server gives no GOAL');
  return [visitor, visitor.memory.goal];
}

/** A player who has the gold, and stands by the exit. */
function* aboutToWin(visit: Visit): Script<Visitor> {
  const [visitor, goal] = yield* withGoal(visit);
  while (visitor.memory.gold < goal) yield* fetch(visitor, GOLD);
  yield* toExit(visitor);
  return visitor;
}

function* win(visitor: Visitor): Script {
  yield* visitor.act(`MOVE ${yield* toExit(visitor)}`, 'succeed', 'win');
  visitor.expectNews(['win', 'lose'], 'WIN');
}

export const items: Check<Settings>[] = [
  check('pickup/nothing', 'PICKUP on bare floor gets FAIL', function* (visit) {
    const visitor = yield* Visitor.first(visit);
    yield* standOn(visitor, FLOOR);
    yield* visitor.act('PICKUP', 'fail');
  }),
  check('pickup/gold', 'Gold gives SUCCEED, then TREASUREMOD, and is gone', function* (visit) {
    const visitor = yield* Visitor.first(visit);
    yield* fetch(visitor, GOLD);
    const [first, second, ...more] = visitor.heard('succeed', 'treasureMod');
    const gained = second?.type === 'treasureMod' && second.by > 0 && more.length === 0;
    const got = show(...visitor.heard('succeed', 'treasureMod'));
    insist(first?.type === 'succeed' && gained, 'SUCCEED, then one TREASUREMOD above 0', got);
    insist(visitor.memory.here !== GOLD, 'no more G there', 'G');
  }),
  check('pickup/health', 'A potion gives one hit point, and ends the turn', function* (visit) {
    const visitor = yield* Visitor.first(visit);
    yield* standOn(visitor, HEALTH);
    yield* visitor.freshTurn();
    yield* visitor.act('PICKUP', 'succeed');
    visitor.expectNews(['hitMod'], 'HITMOD 1');
    visitor.expectNews(['endOfTurn'], 'ENDTURN');
  }),
  check('pickup/cost', 'PICKUP costs one action point', function* (visit) {
    const { actionPoints } = visit.settings;
    const visitor = yield* Visitor.first(visit);
    yield* standOn(visitor, ARMOUR);
    yield* visitor.freshTurn();
    yield* visitor.act('PICKUP', 'succeed');
    let spent = 1;
    for (; spent <= actionPoints && visitor.heard('endOfTurn').length === 0; spent++) {
      yield* visitor.act(`MOVE ${freeWay(visitor)}`, 'succeed');
    }
    const expected = `ENDTURN after PICKUP and ${actionPoints - 1} moves`;
    insist(spent === actionPoints, expected, `${spent - 1} moves`);
  }),
  check('end/too-poor', 'An exit does not win without the goal in gold', function* (visit) {
    const [visitor, goal] = yield* withGoal(visit);
    if (goal === 0) throw new Skip('the goal is 0');
    while (visitor.memory.gold < goal - 1) yield* fetch(visitor, GOLD);
    if (visitor.memory.gold >= goal) throw new Skip('a pile of gold reached the goal');
    yield* standOn(visitor, EXIT);
    visitor.expectNews(['win', 'lose']);
  }),
];

export const endings: Check<Settings>[] = [
  check(
    'end/win',
    'An exit with the goal in gold gives WIN, and the others LOSE',
    function* (visit) {
      const visitor = yield* aboutToWin(visit);
      const rival = yield* visitor.meetRival();
      yield* win(visitor);
      yield* rival.expect('LOSE for the other player', 'lose');
    },
  ),
  check('end/new-game', 'After a win, a newcomer gets a new game', function* (visit) {
    yield* win(yield* aboutToWin(visit));
    const newcomer = yield* Visitor.connect(visit);
    yield* newcomer.expect('STARTTURN for the newcomer', 'startTurn');
    yield* newcomer.look();
    yield* newcomer.act(`MOVE ${freeWay(newcomer)}`, 'succeed');
  }),
];
