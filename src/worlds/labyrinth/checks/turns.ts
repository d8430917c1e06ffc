import { Skip, type Check, type Script } from '../../checking/check.js';
import { PATIENCE_MS } from '../../checking/sockets.js';
import { GOLD, SWORD } from '../rules/maze.js';
import type { Settings } from '../settings.js';
import { Visitor } from './client.js';
import { check, insist } from './exclusive.js';
import { fetch, freeWay, standOn, toRival, toWall } from './walks.js';

/** A longer turn limit is not waited for, and more action points are not counted. */
const MAX_WAIT_MS = 10_000;
const MAX_POINTS = 30;

function* expectMoves(visitor: Visitor, points: number): Script {
  if (points > MAX_POINTS) throw new Skip(`it needs at most ${MAX_POINTS} action points`);
  const expected = `ENDTURN after ${points} moves`;
  for (let moves = 1; moves <= points; moves++) {
    yield* visitor.act(`MOVE ${freeWay(visitor)}`, 'succeed');
    const ended = visitor.heard('endOfTurn').length > 0;
    insist(ended === (moves === points), expected, `${ended ? 'one' : 'none'} after ${moves}`);
  }
}

/** `prepare` gives a command that would work in the player's own turn. */
function outOfTurn(word: string, prepare: (visitor: Visitor) => Script<string>): Check<Settings> {
  const rule = `${word} out of turn gets FAIL, and changes nothing`;
  return check(`out-of-turn/${word.toLowerCase()}`, rule, function* (visit) {
    const visitor = yield* Visitor.first(visit);
    const line = yield* prepare(visitor);
    const rival = visitor.rival ?? (yield* visitor.meetRival());
    yield* rival.takeTurn();
    const before = (yield* visitor.look()).join('/');
    yield* rival.look();
    [visitor.news, rival.news] = [[], []];
    yield* visitor.ask(line, 'fail');
    const after = (yield* visitor.look()).join('/');
    insist(after === before, `the view ${before}`, after);
    yield* rival.look();
    for (const each of [visitor, rival]) {
      each.expectNews(['startTurn', 'endOfTurn', 'hitMod', 'treasureMod']);
    }
  });
}

export const turns: Check<Settings>[] = [
  check('move/wall', 'A move into a wall gets FAIL, and the player stays', function* (visit) {
    const visitor = yield* Visitor.first(visit);
    const direction = yield* toWall(visitor);
    const before = visitor.memory.view.join('/');
    yield* visitor.act(`MOVE ${direction}`, 'fail');
    const after = visitor.memory.view.join('/');
    insist(after === before, `the view ${before}`, after);
  }),
  check('move/rival', 'A move into another player gets FAIL', function* (visit) {
    const visitor = yield* Visitor.first(visit);
    yield* visitor.meetRival();
    yield* visitor.act(`MOVE ${yield* toRival(visitor)}`, 'fail');
  }),
  check('turn/end', 'ENDTURN gets one ENDTURN; a lone player then starts again', function* (visit) {
    const visitor = yield* Visitor.first(visit);
    yield* visitor.act('ENDTURN', 'endOfTurn');
    yield* visitor.takeTurn();
    visitor.expectNews(['endOfTurn', 'startTurn', 'succeed'], 'ENDTURN', 'STARTTURN');
  }),
  check('turn/points', 'A turn ends when its action points are spent', function* (visit) {
    yield* expectMoves(yield* Visitor.first(visit), visit.settings.actionPoints);
  }),
  check('turn/gear', 'Gear costs one action point from the next turn on', function* (visit) {
    const visitor = yield* Visitor.first(visit);
    yield* fetch(visitor, SWORD);
    yield* visitor.freshTurn();
    yield* expectMoves(visitor, Math.max(1, visit.settings.actionPoints - 1));
  }),
  check('turn/order', 'Turns go round in order of joining, one at a time', function* (visit) {
    const players = [yield* Visitor.first(visit)];
    for (const name of ['Second', 'Third']) {
      const player = yield* Visitor.connect(visit);
      yield* player.ask(`HELLO ${name}`, 'helloReply');
      players.push(player);
    }
    for (const player of [...players, ...players]) {
      yield* player.takeTurn();
      for (const other of players.filter((each) => each !== player && each.memory.turns > 0)) {
        yield* other.look();
        insist(!other.memory.hasTurn, 'one player with the turn', 'two');
      }
      yield* player.ask('ENDTURN', 'endOfTurn');
    }
  }),
  check('turn/time-limit', 'A turn ends at its time limit', function* (visit) {
    const { turnLimit } = visit.settings;
    if (turnLimit > MAX_WAIT_MS) {
      throw new Skip('it needs a turn limit of at most 10s, given with --set turnLimit=…');
    }
    const visitor = yield* Visitor.first(visit);
    const startMs = visit.host.clock.now();
    const ended = yield* visitor.hears(['endOfTurn'], turnLimit + PATIENCE_MS);
    const tookMs = Math.round(visit.host.clock.now() - startMs);
    const got = `${ended ? 'one' : 'none'} after ${tookMs} ms`;
    insist(ended !== undefined && tookMs > turnLimit / 2, `ENDTURN after ${turnLimit} ms`, got);
  }),
  outOfTurn('MOVE', function* (visitor) {
    yield* visitor.meetRival();
    return `MOVE ${freeWay(visitor)}`;
  }),
  outOfTurn('ATTACK', function* (visitor) {
    yield* visitor.meetRival();
    return `ATTACK ${yield* toRival(visitor)}`;
  }),
  outOfTurn('PICKUP', function* (visitor) {
    yield* standOn(visitor, GOLD);
    return 'PICKUP';
  }),
  outOfTurn('ENDTURN', function* (visitor) {
    yield* visitor.meetRival();
    return 'ENDTURN';
  }),
];
