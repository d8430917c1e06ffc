import fc from 'fast-check';
import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/crimp/index.js';
import { command, format, replyOf } from '../../../src/worlds/crimp/codec/index.js';
import { protocol } from '../../../src/worlds/crimp/codec/protocol.js';
import { definition } from '../../../src/worlds/crimp/index.js';
import { writeUtf } from '../../../src/worlds/engines/rooms/codec/java-utf.js';
import { converse, simulate } from '../../support/runs.js';
import { playing, sentBy, testCodec, testWorld } from '../engines/chat-world.js';

const name = fc.stringMatching(/^[a-zé€]{1,8}$/);
const text = fc.string({ unit: 'binary', minLength: 1 }).filter((each) => !/[\r\n]/.test(each));

testCodec('crimp', format, {
  requests: fc
    .oneof(
      fc.tuple(fc.constantFrom('LSRM', 'DSCT'), name),
      fc.tuple(fc.constantFrom('CTRM', 'JOIN', 'LEAV', 'LSMB', 'RETV'), name, name),
      fc.tuple(fc.constant('POST'), name, name, text),
    )
    .map((parts) => command(...parts)),
  replies: fc.string({ unit: 'binary' }).map(replyOf),
  fragments: ['\0\x05', '\0\0', 'a JOIN b'],
});

testWorld(worldModule, definition, {
  subtleBugs: [
    ['takes posts of any size', { guards: { tooLong: () => false } }, 'right-answer'],
    ['keeps those who leave', { actions: { leave: () => {} } }, 'true-lists'],
  ],
  liberties: [
    [
      'lets a room’s maker join it',
      {
        actions: {
          create: ({ context: { server, me }, event }) => {
            server.create(event.room, me);
            server.rooms.join(event.room, me);
          },
        },
      },
    ],
    [
      'knows no full room',
      {
        guards: { roomFull: () => false },
        actions: {
          join: ({ context: { server, me }, event }) => {
            server.rooms.rules.roomSize = Infinity;
            server.rooms.join(event.room, me);
          },
        },
      },
      { roomSize: 1 },
    ],
  ],
  bugs: [
    ['forgets posts', { actions: { post: () => {} } }, 'delivered', 'delivery/members'],
    [
      'lets outsiders post',
      { guards: { notInRoom: () => false } },
      'members-only',
      'errors/not-in-room',
      'crimp',
    ],
  ],
});

function* exchange(connection, ...pairs) {
  for (const [request, reply] of pairs) {
    connection.send(writeUtf(request));
    yield* connection.expect(writeUtf(reply));
  }
}

test('commands and replies are writeUTF strings', () =>
  converse(worldModule, function* (context) {
    const connection = yield* context.connect();
    connection.send('\0\x09ann LSRM \0\x0cann CTRM tea\0\x08ann LIST\0\x08ann DSCT');
    yield* connection.expect('\0\x0bERR_NOROOMS\0\x07OK_CTRM\0\x03tea');
    yield* connection.expectClose();
  }));

test('bad commands and limits get an error, and the connection goes on', () =>
  converse(
    worldModule,
    function* (context) {
      const [ann, bob] = [yield* context.connect(), yield* context.connect()];
      const bad = [
        '',
        'ann',
        'ann JOIN',
        'ann POST tea',
        'ann CTRM ERR_X',
        'ann POST tea a\nbob: b',
      ];
      yield* exchange(
        ann,
        ...bad.map((request) => [request, 'ERR_MALFORMED']),
        ['ann CTRM tea', 'OK_CTRM'],
        ['ann CTRM more', 'ERR_TOOMANYROOMS'],
        ['ann JOIN tea', 'OK_JOIN'],
        [`ann POST tea ${'é'.repeat(2049)}`, 'ERR_TOOLONG'],
      );
      yield* exchange(bob, ['bob JOIN tea', 'ERR_ROOMFULL']);
    },
    { maxRooms: 1, roomSize: 1 },
  ));

test('a room keeps the newest posts that fit one reply', () =>
  converse(worldModule, function* (context) {
    const posts = Array.from({ length: 20 }, (_, n) => String(n).padEnd(4090, '.'));
    yield* exchange(
      yield* context.connect(),
      ['ann CTRM tea', 'OK_CTRM'],
      ['ann JOIN tea', 'OK_JOIN'],
      ...posts.map((post) => [`ann POST tea ${post}`, 'OK_POST']),
      [
        'ann RETV tea',
        posts
          .slice(4)
          .map((post) => `ann: ${post}`)
          .join('\n'),
      ],
    );
  }));

test('a reader is told only what is new, also after old posts were dropped', () => {
  const interpreter = protocol.interpreter();
  const read = (texts) => {
    interpreter.asked(command('RETV', 'ann', 'tea'));
    const reply = replyOf([...texts].map((each) => `bob: ${each}`).join('\n'));
    return interpreter
      .answered(reply)
      .map((events) => events.text)
      .join('');
  };
  expect(['aa', 'aaa', 'aaabcdefghij', 'bcdefghijk'].map(read)).toEqual([
    'aa',
    'a',
    'bcdefghij',
    'k',
  ]);
});

test('the bots send all eight commands, and earn every error of the spec', async () => {
  const run = await simulate(worldModule, 'crimp');
  expect(new Set(sentBy('bots', run).map(({ type }) => type)).size).toBe(8 + 1);
  const errors = [
    'DUPLICATEROOM',
    'NOROOMS',
    'NONEXISTENTROOM',
    'ALREADYJOINED',
    'NOTINROOM',
    'ROOMEMPTY',
    'NOMESSAGES',
  ];
  const replies = sentBy('server', run).map((reply) => reply.text);
  for (const error of errors) expect(replies).toContain(`ERR_${error}`);
});

test('what the protocol cannot carry is not sent', async () => {
  const { type, screen, simulation } = await playing(worldModule, []);
  type('/create ERR_NOROOMS');
  expect(screen().at(-1)).toBe('that is no valid CTRM, and was not sent');
  expect(simulation.monitor.violations).toEqual([]);
});

test('a player sees new posts without asking, and its own once', async () => {
  const { type, screen } = await playing(worldModule, [{ bot: 'regular' }]);
  for (const line of ['hello', '/who', '/who']) type(line);
  expect(screen().filter((line) => line.includes('hello'))).toEqual(['human: [lobby] hello']);
  expect(screen().join('\n')).toMatch(/^regular1: \[lobby\] /m);
});
