import { insist, Skip, type Script } from '../../checking/script.js';
import { PATIENCE_MS } from '../../checking/sockets.js';
import { GOLD, SWORD, WALL } from '../rules/maze.js';
import type { TestClient } from './client.js';
import { check, lateCheck } from './openings.js';
import { approach, fetch, freeWay, standOn, toRival } from './walks.js';

/** A longer turn limit is not waited for, and more action points are not counted. */
const MAX_WAIT_MS = 10_000;
const MAX_POINTS = 30;

function* expectMoves(client: TestClient, points: number): Script {
  if (points > MAX_POINTS) throw new Skip(`it needs at most ${MAX_POINTS} action points`);
  const expected = `ENDTURN after ${points} moves`;
  for (let moves = 1; moves <= points; moves++) {
    yield* client.move(freeWay(client));
    if (moves === points && client.heard('endOfTurn').length === 0)
      yield* client.hears(['endOfTurn']);
    const ended = client.heard('endOfTurn').length > 0;
    insist(ended === (moves === points), expected, `${ended ? 'one' : 'none'} after ${moves}`);
  }
}

/** `prepare` gives a command that would work in the player's own turn. */
function outOfTurn(
  word: string,
  opening: typeof check,
  prepare: (client: TestClient) => Script<string>,
) {
  const rule = `${word} out of turn gets FAIL, and changes nothing`;
  return opening(`out-of-turn/${word.toLowerCase()}`, rule, function* (client) {
    const line = yield* prepare(client);
    const rival = client.rival ?? (yield* client.meetRival());
    yield* rival.takeTurn();
    const before = (yield* client.look()).join('/');
    yield* rival.look();
    [client.news, rival.news] = [[], []];
    yield* client.refused(line, `${word} out of turn`);
    const after = client.known.view.join('/');
    insist(after === before, `the view ${before}`, after);
    yield* rival.look();
    for (const each of [client, rival]) {
      yield* each.expectNews(['startTurn', 'endOfTurn', 'hitMod', 'treasureMod']);
    }
  });
}

export const turns = [
  check('move/wall', 'A move into a wall gets FAIL, and the player stays', function* (client) {
    const direction = yield* approach(client, 'a wall', ({ tile }) => tile === WALL);
    const before = client.known.view.join('/');
    yield* client.takeTurn();
    yield* client.refused(`MOVE ${direction}`, 'a move into a wall');
    const after = client.known.view.join('/');
    insist(after === before, `the view ${before}`, after);
  }),
  lateCheck('move/rival', 'A move into another player gets FAIL', function* (client) {
    yield* client.meetRival();
    const direction = yield* toRival(client);
    yield* client.takeTurn();
    yield* client.refused(`MOVE ${direction}`, 'a move into a player');
  }),
  lateCheck(
    'turn/end',
    'ENDTURN gets one ENDTURN; a lone player then starts again',
    function* (client) {
      yield* client.act('ENDTURN', 'endOfTurn');
      yield* client.takeTurn();
      yield* client.expectNews(['endOfTurn', 'startTurn', 'succeed'], 'ENDTURN', 'STARTTURN');
    },
  ),
  check('turn/points', 'A turn ends when its action points are spent', (client) =>
    expectMoves(client, client.settings.actionPoints),
  ),
  check(
    'turn/response-first',
    'The last move of a turn gets SUCCEED before ENDTURN',
    function* (client) {
      for (let moves = 0; moves < MAX_POINTS; moves++) {
        yield* client.move(freeWay(client));
        if (client.heard('endOfTurn').length > 0) return client.expectResponseFirst();
      }
      throw new Skip(`the turn did not end in ${MAX_POINTS} moves`);
    },
  ),
  lateCheck('turn/gear', 'Gear costs one action point from the next turn on', function* (client) {
    yield* fetch(client, SWORD);
    yield* client.freshTurn();
    yield* expectMoves(client, Math.max(1, client.settings.actionPoints - 1));
  }),
  check('turn/order', 'Turns go round in order of joining, one at a time', function* (client) {
    const players = [client, yield* client.namedNewcomer(), yield* client.namedNewcomer()];
    for (const player of [...players, ...players]) {
      yield* player.takeTurn();
      for (const other of players.filter((each) => each !== player && each.known.turns > 0)) {
        yield* other.look();
        insist(!other.known.hasTurn, 'one player with the turn', 'two');
      }
      yield* player.endTurn();
    }
  }),
  lateCheck('turn/time-limit', 'A turn ends at its time limit', function* (client) {
    const { turnLimit } = client.settings;
    if (turnLimit > MAX_WAIT_MS) {
      throw new Skip('it needs a turn limit of at most 10s, given with --set turnLimit=…');
    }
    const { clock } = client.context.host;
    const startMs = clock.now();
    const ended = yield* client.hears(['endOfTurn'], turnLimit + PATIENCE_MS);
    const tookMs = Math.round(clock.now() - startMs);
    const got = `${ended ? 'one' : 'none'} after ${tookMs} ms`;
    insist(ended !== undefined && tookMs > turnLimit / 2, `ENDTURN after ${turnLimit} ms`, got);
  }),
  outOfTurn('MOVE', check, function* (client) {
    yield* client.meetRival();
    return `MOVE ${freeWay(client)}`;
  }),
  outOfTurn('ATTACK', lateCheck, function* (client) {
    yield* client.meetRival();
    return `ATTACK ${yield* toRival(client)}`;
  }),
  outOfTurn('PICKUP', lateCheck, function* (client) {
    yield* standOn(client, GOLD);
    return 'PICKUP';
  }),
  outOfTurn('ENDTURN', check, function* (client) {
    yield* client.meetRival();
    return 'ENDTURN';
  }),
];
