import fc from 'fast-check';
import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/rooms-json/index.js';
import { sleep } from '../../../src/worlds/checking/script.js';
import { format, fromServer, fromUser } from '../../../src/worlds/rooms-json/codec/index.js';
import { definition } from '../../../src/worlds/rooms-json/index.js';
import { listOf } from '../../../src/worlds/rooms-json/rules.js';
import { converse, simulate } from '../../support/runs.js';
import { playing, sentBy, testCodec, testWorld } from '../engines/chat-world.js';

const text = fc.oneof(fc.string({ unit: 'binary' }), fc.stringMatching(/^[{}"\\]*$/));
const kind = fc.constantFrom('connect', 'send', 'private', 'disconnect', 'privateError');

testCodec('rooms-json', format, {
  requests: fc.tuple(kind, fc.string(), text).map((parts) => fromUser(...parts)),
  replies: fc.tuple(kind, text).map((parts) => fromServer(...parts)),
  fragments: ['{', '}', '"', '\\', '{"status":-1}', '{"status":1,"username":[]}'],
});

testWorld(worldModule, definition, {
  subtleBugs: [
    ['lets a user speak as another', { guards: { otherName: () => false } }, 'nobody-else'],
    ['turns every user away', { guards: { badName: () => true } }, 'closes'],
    ['lists no rooms', { actions: { listRooms: () => {} } }, 'answered'],
  ],
  liberties: [
    [
      'words a departure otherwise',
      {
        actions: {
          announce: ({ context: { server, me } }) => {
            const name = server.nameOf(me);
            for (const room of server.rooms.leaveAll(me))
              server.broadcast(room, me, fromUser('disconnect', name, `${room} lost ${name}`));
          },
        },
      },
      {},
    ],
  ],
  bugs: [
    [
      'tells nobody of a disconnect',
      { actions: { announce: () => {} } },
      'delivered',
      'quit/notice',
      'rooms-json',
    ],
    [
      'keeps those who leave',
      { actions: { leave: () => {} } },
      'nobody-else',
      'delivery/after-leaving',
      'rooms-json',
    ],
  ],
});

const json = (status, username, message = '') =>
  `{"status":${status},"username":"${username}","message":"${message}"}`;

test('statuses, separators and notices are those of the spec', () =>
  converse(worldModule, function* (context) {
    const [ann, bob] = [yield* context.connect(), yield* context.connect()];
    ann.send('{"status": 1, "username": "ann\\u0000", "message": ""}\n' + json(4, 'ann', 'tea'));
    yield* ann.expect(json(2147483652, 'SERVER', 'Room tea was created, and you have joined it'));
    bob.send(json(1, 'bob') + json(8, 'bob', 'tea') + json(32, 'bob', 'tea'));
    yield* bob.expect(json(2147483656, 'SERVER', 'You have joined room tea'));
    yield* bob.expect(json(2147483680, 'SERVER', 'tea#RM#ann bob'));
    bob.send(
      json(64, 'bob', 'tea#no#tea#RMS#a}#RMS#') +
        json(128, 'bob', 'ann#RMS#psst') +
        json(256, 'bob'),
    );
    yield* bob.expect(json(2147491840, 'SERVER', 'Room no does not exist'));
    yield* bob.expectClose();
    yield* ann.expect(json(64, 'bob', 'tea#RM#a}#RMS#') + json(128, 'bob', 'psst'));
    yield* ann.expect(json(256, 'bob', 'bob has left tea'));
  }));

test('junk and oversized objects are dropped, and a long text is refused', () =>
  converse(worldModule, function* (context) {
    const ann = yield* context.connect();
    ann.send(
      json(1, 'ann') +
        'junk[1]{"status":3}{bad}' +
        json(2147483650, 'ann') +
        json(2, 'ann', 'x'.repeat(2048)),
    );
    yield* ann.expectSilence(100);
    ann.send(json(128, 'ann', `bob#RMS#${'x'.repeat(1025)}`));
    yield* ann.expect(
      json(2147500032, 'SERVER', 'Expected recipients, #RMS#, and at most 1024 characters'),
    );
    ann.send('{'.repeat(8192));
    yield* ann.expectClose();
  }));

test('nobody is called SERVER, or speaks under another name', () =>
  converse(worldModule, function* (context) {
    const [eve, ann] = [yield* context.connect(), yield* context.connect()];
    eve.send(json(1, 'SERVER'));
    yield* eve.expectClose();
    ann.send(json(1, 'ann'));
    yield* sleep(10);
    ann.send(json(64, 'bob', 'tea#RMS#hi'));
    yield* ann.expect(json(2147491840, 'SERVER', 'That is not your username'));
  }));

test('a long list comes in messages of at most 2,048 bytes', () => {
  const names = Array.from({ length: 1000 }, (_, n) => `"é${n}`);
  const parts = listOf('listRooms', '', names);
  expect(Math.max(...parts.map((part) => format.encode(part).length))).toBeLessThanOrEqual(2048);
  expect(parts.flatMap((part) => part.text.split(' '))).toEqual(names);
});

test('the scenario holds all 15 types, and ends with the server’s shutdown', async () => {
  const run = await simulate(worldModule, 'rooms-json');
  const types = new Set([...sentBy('bots', run), ...sentBy('server', run)].map(({ type }) => type));
  expect(types.size).toBe(15 + 1);
  expect(format.encode(sentBy('server', run).at(-1)).toString()).toBe(
    json(2147483776, 'SERVER', 'The server is shutting down'),
  );
});

test('a list just before the shutdown is judged by the members of its moment', async () => {
  const { violations, entries } = await simulate(worldModule, {
    bots: [{ bot: 'regular', settings: { remarks: 4, pause: '1s' } }],
    faults: [{ at: '6s', stop: 'server' }],
  });
  expect(sentBy('server', { entries }).at(-2).type).toBe('listMembers');
  expect(violations).toEqual([]);
});

test('a namesake reads another’s private messages', async () => {
  const { violations } = await simulate(worldModule, 'sims/flaws/rooms-json-namesake.yaml');
  expect(violations[0].invariant).toBe('one-reader');
});

test('a player speaks in all its rooms at once, and quits', async () => {
  const { type, screen, simulation } = await playing(worldModule, []);
  for (const line of ['/create tea', '/all hi', '/quit']) type(line);
  expect(screen().slice(-2)).toEqual(['human: [lobby] hi', 'human: [tea] hi']);
  expect(simulation.run.verdicts.get('human').ok).toBe(true);
});
