import fc from 'fast-check';
import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/rooms-binary/index.js';
import { Simulation } from '../../../src/lab/run/simulation.js';
import { planRun } from '../../../src/lab/scenario/plan.js';
import { formatFor, messageOf } from '../../../src/worlds/rooms-binary/codec/index.js';
import { definition } from '../../../src/worlds/rooms-binary/index.js';
import { converse, load, simulate } from '../../support/runs.js';
import { playing, sentBy, testCodec, testWorld } from '../engines/chat-world.js';

const settings = { hashCost: 1 };
const name = fc.stringMatching(/^[\x01-\xff]{0,16}$/);
const response = fc.constantFrom('INVALID', 'SUCCESS', 'CANNOT_LIST_USERS');
const typed = (type, fields) =>
  fc.record({ response, user: name, ...fields }).map((each) => messageOf(type, each));

for (const numbering of ['spec', 'author']) {
  testCodec(numbering, formatFor({ numbering }), {
    requests: fc.oneof(
      typed('LOGIN', { password: name }),
      typed('CHAT', { channel: name, text: fc.string({ maxLength: 256, size: 'max' }) }),
      typed('LIST_USERS', { key: fc.nat(255), channel: name, member: name }),
    ),
    fragments: ['\x04'.repeat(293)],
  });
}

testWorld(worldModule, definition, {
  settings,
  subtleBugs: [
    ['lets a guest use an account’s name', { guards: { nameTaken: () => false } }, 'password'],
    ['lets a member join twice', { guards: { inChannel: () => false } }, 'right-answer'],
  ],
  liberties: [
    [
      'tells no missing channel from another',
      {
        guards: {
          noChannels: ({ context, event }) =>
            event.type === 'LIST_CHANNELS' && context.server.rooms.size === 0,
          noSuchChannel: ({ context, event }) =>
            event.type === 'LIST_USERS' && !context.server.rooms.exists(event.channel),
        },
      },
    ],
  ],
  bugs: [
    ['forwards nothing', { actions: { forward: () => {} } }, 'delivered', 'delivery/members'],
    [
      'takes any password',
      { guards: { badLogin: () => false } },
      'password',
      'login/wrong-password',
      { settings, bots: [{ bot: 'clumsy' }] },
    ],
    ['lists no users', { actions: { listUsers: () => {} } }, 'true-lists', 'lists/members'],
  ],
});

const field = (text) => text.padEnd(16, '\0');
/** `head` is the type, the response and, for a list, its key. */
const frame = (head, ...fields) => (head + fields.map(field).join('')).padEnd(293, '\0');

function* exchange(connection, request, ...replies) {
  connection.send(request);
  yield* connection.expect(replies.join(''));
}

test('messages are 293 bytes, with a little-endian response, and lists keep their key', () =>
  converse(
    worldModule,
    function* (context) {
      const ann = yield* context.connect();
      yield* exchange(ann, frame('\x05\0\0\0\0K', 'ann'), frame('\x05\x20\0\0\0K', 'ann'));
      yield* exchange(ann, frame('\x01\0\0\0\0', 'ann', 'pw'), frame('\x01\x01\0\0\0', 'ann'));
      yield* exchange(
        ann,
        frame('\x02\0\0\0\0', 'ann', 'tea'),
        frame('\x02\x01\0\0\0', 'ann', 'tea'),
      );
      yield* exchange(
        ann,
        frame('\x04\0\0\0\0', 'ann', 'tea', 'hi'),
        frame('\x04\x01\0\0\0', 'ann', 'tea', 'hi'),
      );
      yield* exchange(
        ann,
        frame('\x05\0\0\0\0K', 'ann'),
        frame('\x05\0\x10\0\0K', 'ann', 'tea'),
        frame('\x05\0\x08\0\0K', 'ann'),
      );
      yield* exchange(
        ann,
        frame('\x06\0\0\0\0L', 'ann', 'tea'),
        frame('\x06\0\x80\0\0L', 'ann', 'tea', 'ann'),
        frame('\x06\0\0\x01\0L', 'ann', 'tea'),
      );
      yield* exchange(ann, frame('\x63\0\0\0\0', 'ann'), frame('\0\x80\0\0\0'));
    },
    settings,
  ));

test('in the author’s numbering JOIN is 3, needs no LOGIN, and an error is 1', () =>
  converse(
    worldModule,
    function* (context) {
      const ann = yield* context.connect();
      yield* exchange(
        ann,
        frame('\x03\0\0\0\0', 'ann', 'tea'),
        frame('\x03\x01\0\0\0', 'ann', 'tea'),
      );
      yield* exchange(ann, frame('\0\0\0\0\0'), frame('\x01\x80\0\0\0'));
    },
    { numbering: 'author' },
  ));

test('each limit has its response, and an anonymous user cannot use a name that has an account', () =>
  converse(
    worldModule,
    function* (context) {
      const [ann, bob] = [yield* context.connect(), yield* context.connect()];
      yield* exchange(ann, frame('\x01\0\0\0\0', 'ann', 'pw'), frame('\x01\x01\0\0\0', 'ann'));
      yield* exchange(
        ann,
        frame('\x02\0\0\0\0', 'ann', 'tea'),
        frame('\x02\x01\0\0\0', 'ann', 'tea'),
      );
      yield* exchange(bob, frame('\x01\0\0\0\0', 'bob', 'pw'), frame('\x01\0\x01\0\0', 'bob'));
      yield* exchange(
        bob,
        frame('\x02\0\0\0\0', 'bob', 'new'),
        frame('\x02\0\x02\0\0', 'bob', 'new'),
      );
      yield* exchange(
        bob,
        frame('\x02\0\0\0\0', 'bob', 'tea'),
        frame('\x02\0\x04\0\0', 'bob', 'tea'),
      );
      yield* exchange(
        bob,
        frame('\x02\0\0\0\0', 'ann', 'tea'),
        frame('\x02\x02\0\0\0', 'ann', 'tea'),
      );
    },
    { ...settings, maxAccounts: 1, maxRooms: 1, roomSize: 1 },
  ));

test('the bots send every type, and get all 13 responses that need no full server', async () => {
  const run = await simulate(worldModule, 'rooms-binary');
  expect(new Set(sentBy('bots', run).map(({ type }) => type)).size).toBe(7);
  expect(new Set(sentBy('server', run).map((reply) => reply.response)).size).toBe(13);
});

test('a regular signs in, joins, chats and leaves, and its states say so', async () => {
  const scenario = { settings: { ...settings, remarks: 4 }, bots: [{ bot: 'regular' }] };
  const simulation = new Simulation(planRun(await load(worldModule, scenario), 1));
  const seen = new Set();
  while (simulation.step()) {
    for (const [actor, name] of simulation.run.running.get('regular-1')?.host.actors ?? []) {
      if (name !== 'client') seen.add(`${name}.${actor.getSnapshot().value}`);
    }
  }
  expect([...seen]).toEqual([
    'signIn.starting',
    'signIn.signingIn',
    'joinRooms.listingRooms',
    'joinRooms.joining',
    'chat.speaking',
    'chat.listingMembers',
    'chat.leavingRoom',
  ]);
});

test('a player chats in UTF-8, and sees a list whole', async () => {
  const { type, screen } = await playing(worldModule, [{ bot: 'player', name: 'bob' }], settings);
  for (const line of ['žluťoučký', '/who']) type(line);
  expect(screen().at(-2)).toBe('human: [lobby] žluťoučký');
  expect(screen().at(-1)).toMatch(/^lobby: (human bob|bob human)$/);
});
