import { expect, test } from 'vitest';
import { endingWith } from '../../../src/actors/framing.js';
import { worldModule } from '../../../src/bots/labyrinth/index.js';
import { sleep } from '../../../src/worlds/checking/script.js';
import { converse } from '../../support/runs.js';

/** With one floor cell, each player starts there once the last has stepped off it. */
const on = (text, settings, run) =>
  converse(worldModule, run, { map: { name: 'map', text }, hitChance: 1, ...settings });

function* join(context, greeting) {
  const connection = yield* context.connect();
  yield* connection.expect(greeting);
  return connection;
}

function* say(connection, commands, replies) {
  connection.send(commands);
  yield* connection.expect(replies);
}

const FULL = 'MESSAGE The labyrinth is full. Try again later.\nLOSE\n';

test('a whole game, and then the next', () =>
  on('win 1\n.GE', {}, function* (context) {
    const dave = yield* join(context, 'GOAL 1\nSTARTTURN\n');
    yield* say(dave, 'HELLO Dave\n', 'HELLO Dave\n');
    yield* say(dave, 'LOOK\r\n', 'LOOKREPLY\nX###X\n#####\n##.GE\n#####\nX###X\n');
    yield* say(dave, 'MOVE N\nPICKUP\n', 'FAIL Wall\nFAIL Nothing to pick up\n');
    yield* say(dave, 'MOVE E\nPICKUP\n', 'SUCCEED\nSUCCEED\nTREASUREMOD 1\n');
    const other = yield* join(context, 'GOAL 1\nCHANGE\n');
    yield* say(other, 'SHOUT Oi!\nMOVE E\n', 'FAIL a player acts only in its own turn\n');
    yield* dave.expect('CHANGE\nMESSAGE Player 2: Oi!\n');
    yield* say(dave, 'MOVE E\nLOOK\nSHOUT Bye\n', 'SUCCEED\nWIN\n');
    yield* other.expect('CHANGE\nLOSE\nMESSAGE Dave: Bye\n');
    yield* join(context, 'GOAL 1\nSTARTTURN\n');
    yield* other.expectSilence(59_000);
    yield* other.expectClose();
  }));

test('the later dialect, with hints that leave out the player itself', () =>
  on('win 1\n.GGE', { dialect: 'later', hints: true }, function* (context) {
    const first = yield* join(context, 'GOLD 1\nSTARTTURN\n');
    const view = 'LOOKREPLY\nX###X\n#####\n#.GGE\n#####\nX###X\n\n';
    const hints = 'RENDERHINT 2\n0 0 gold 1\n1 0 gold 1\n';
    yield* say(first, 'MOVE E\nLOOK\n', `SUCCESS\n${view}${hints}`);
    (yield* join(context, 'GOLD 1\nCHANGE\n')).send('HELLO Eve\nSHOUT Oi!\n');
    yield* first.expect('CHANGE\nFROM Eve\nMESSAGE Oi!\n');
  }));

test('an attack ends the turn, on a wall or on bare floor too', () =>
  on('win 0\n.E', {}, function* (context) {
    const connection = yield* join(context, 'GOAL 0\nSTARTTURN\n');
    for (const line of ['ATTACK N\n', 'ATTACK E\n'])
      yield* say(connection, line, 'FAIL Nobody is there\nENDTURN\nSTARTTURN\n');
  }));

test('a default name gives way to a HELLO that asks for it, earlier or later', () =>
  on('win 0\n...E', {}, function* (context) {
    const first = yield* join(context, 'GOAL 0\nSTARTTURN\n');
    yield* say(first, 'HELLO Player 2\n', 'HELLO Player 2\n');
    const nameless = yield* join(context, 'GOAL 0\nCHANGE\n');
    nameless.send('SHOUT Oi\n');
    yield* first.expect('CHANGE\nMESSAGE Player 2 (2): Oi\n');
    const third = yield* join(context, 'GOAL 0\nCHANGE\n');
    yield* say(third, 'HELLO Player 2 (2)\n', 'HELLO Player 2 (2)\n');
    nameless.send('SHOUT Oi\n');
    yield* third.expect('MESSAGE Player 2 (3): Oi\n');
  }));

test('a lantern widens the view at once, and shortens the next turn', () =>
  on('win 0\n.LE', { actionPoints: 3 }, function* (context) {
    const connection = yield* join(context, 'GOAL 0\nSTARTTURN\n');
    const view = 'XX###XX\nX#####X\n#######\n##..E##\n#######\nX#####X\nXX###XX\n';
    yield* say(connection, 'MOVE E\nPICKUP\nLOOK\n', `SUCCEED\nSUCCEED\nLOOKREPLY\n${view}`);
    yield* say(connection, 'MOVE W\n', 'SUCCEED\nENDTURN\nSTARTTURN\n');
    yield* say(connection, 'MOVE E\nMOVE W\n', 'SUCCEED\nSUCCEED\nENDTURN\nSTARTTURN\n');
  }));

test('gold that falls on the exit wins for whoever picks it up', () =>
  on('win 2\n.GEG', { hitPoints: 1 }, function* (context) {
    const victim = yield* join(context, 'GOAL 2\nSTARTTURN\n');
    victim.send('MOVE E\nPICKUP\nMOVE E\nENDTURN\n');
    yield* victim.expect('SUCCEED\nSUCCEED\nTREASUREMOD 1\nSUCCEED\nENDTURN\nSTARTTURN\n');
    const killer = yield* join(context, 'GOAL 2\nCHANGE\n');
    victim.send('ENDTURN\n');
    yield* killer.expect('STARTTURN\n');
    yield* say(killer, 'MOVE E\nATTACK E\n', 'SUCCEED\nSUCCEED\nCHANGE\nENDTURN\nSTARTTURN\n');
    yield* victim.expect('CHANGE\nENDTURN\nCHANGE\nHITMOD -1\nTREASUREMOD -1\nLOSE\n');
    killer.send('MOVE E\nMOVE E\nPICKUP\nMOVE W\n');
    yield* killer.expect('SUCCEED\nSUCCEED\nSUCCEED\nTREASUREMOD 1\nSUCCEED\n');
    yield* say(killer, 'PICKUP\n', 'SUCCEED\nTREASUREMOD 1\nWIN\n');
    yield* victim.expectSilence(100);
  }));

test('a second sword stays where it is', () =>
  on('win 0\n.SSE', {}, function* (context) {
    const connection = yield* join(context, 'GOAL 0\nSTARTTURN\n');
    connection.send('MOVE E\nPICKUP\nMOVE E\nPICKUP\n');
    yield* connection.expect('SUCCEED\nSUCCEED\nSUCCEED\nFAIL You have one already\n');
  }));

test('a silent player loses the turn after 60 s, and the connection after three', () =>
  on('win 0\n.E', {}, function* (context) {
    const connection = yield* join(context, 'GOAL 0\nSTARTTURN\n');
    for (const replies of ['ENDTURN\nSTARTTURN\n', 'ENDTURN\nSTARTTURN\n', 'ENDTURN\n']) {
      yield* connection.expectSilence(59_900);
      yield* connection.expect(replies, 200);
    }
    yield* connection.expectClose();
  }));

test('junk gets FAIL, and a line of over 1024 bytes a close', () =>
  on('win 0\n.E', {}, function* (context) {
    const connection = yield* join(context, 'GOAL 0\nSTARTTURN\n');
    yield* say(connection, `HELLO ${'n'.repeat(1017)}\n`, `HELLO ${'n'.repeat(64)}\n`);
    yield* say(connection, '\nHELLO Again\n', 'FAIL HELLO comes once, before any other command\n');
    yield* say(connection, 'MOVE e\n', 'FAIL MOVE takes N, S, E or W\n');
    yield* say(connection, 'LOOK N\n', 'FAIL LOOK takes no argument\n');
    connection.send('?'.repeat(1024));
    yield* connection.expectClose();
  }));

test.each([
  ['SHOUT a\n', 100, ''],
  ['LOOK N\n', 5000, 'FAIL LOOK takes no argument\n'],
])('a flood of %j is cut off after %i', (line, count, reply) =>
  on('win 0\n.E', {}, function* (context) {
    const connection = yield* join(context, 'GOAL 0\nSTARTTURN\n');
    yield* say(connection, line.repeat(count), reply.repeat(count));
    yield* connection.expectSilence(100);
    connection.send(line);
    yield* connection.expectClose();
  }),
);

test('a full map turns a player away', () =>
  on('win 0\n.E', {}, function* (context) {
    yield* join(context, 'GOAL 0\nSTARTTURN\n');
    yield* (yield* join(context, FULL)).expectClose();
  }));

test('so does a full server, until somebody leaves', () =>
  converse(
    worldModule,
    function* (context) {
      const firstLines = [];
      let connection;
      for (let n = 0; n < 256; n++) {
        connection = yield* context.connect();
        firstLines.push(String(yield* connection.read(endingWith('\n'), 'GOAL')));
      }
      expect(new Set(firstLines)).toEqual(new Set(['GOAL 3\n']));
      yield* join(context, FULL);
      connection.socket.close();
      yield* sleep(100);
      yield* join(context, 'GOAL 3\nCHANGE\n');
    },
    { width: 61, height: 61 },
  ));
