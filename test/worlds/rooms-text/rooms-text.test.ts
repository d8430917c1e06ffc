import fc from 'fast-check';
import { expect, test } from 'vitest';
import { endingWith } from '../../../src/actors/framing.js';
import { Random } from '../../../src/actors/random.js';
import { worldModule } from '../../../src/bots/rooms-text/index.js';
import { writeUtf } from '../../../src/worlds/engines/rooms/codec/java-utf.js';
import { Inbox, linesOf, pieceOf } from '../../../src/worlds/rooms-text/codec/files.js';
import { command, formatFor, replyOf } from '../../../src/worlds/rooms-text/codec/index.js';
import { decrypt, encrypt, generateKeys } from '../../../src/worlds/rooms-text/codec/rsa.js';
import { definition } from '../../../src/worlds/rooms-text/index.js';
import { converse, simulate } from '../../support/runs.js';
import {
  brokenByBytes,
  journalled,
  planted,
  playing,
  sentBy,
  testCodec,
  testWorld,
} from '../engines/chat-world.js';

const word = fc.stringMatching(/^[#a-z][!-~]{0,8}$/);
const text = fc.stringMatching(/^[ -~é€]*$/).map((each) => Buffer.from(each).toString('latin1'));

for (const framing of ['lines', 'utf']) {
  testCodec(framing, formatFor(framing), {
    requests: fc
      .tuple(fc.constantFrom('SECURE', 'FILE'), fc.array(word, { maxLength: 2 }), text)
      .map((parts) => command(...parts)),
    replies: text.map(replyOf),
    fragments: ['SEND ', 'constructor', '\r\n', ' :', '\0\x04'],
  });
}

const twins = { bots: [{ bot: 'regular', count: 2, settings: { name: 'twin', remarks: 1 } }] };

testWorld(worldModule, definition, {
  subtleBugs: [
    ['passes on too long a line', { guards: { wouldNotFit: () => false } }, 'line-length'],
    ['takes any name for a room', { guards: { badRoom: () => false } }, 'right-answer'],
  ],
  liberties: [['lets a user whisper to itself', { guards: { toSelf: () => false } }]],
  bugs: [
    ['drops whispers', { actions: { sendToUser: () => {} } }, 'in-order', 'private/whisper'],
    [
      'gives a nick out twice',
      { guards: { nickInUse: () => false } },
      'unique-nick',
      'nick/in-use',
      twins,
    ],
    [
      'passes a secret on in the clear',
      {
        actions: {
          sendEncrypted: ({ context: { server, me }, event }) =>
            server.tell(
              server.named(event.params[0]),
              replyOf(`SECURE ${server.nameOf(me)} :${event.text}`),
            ),
        },
      },
      'encrypted',
      'private/secure',
      'rooms-text',
    ],
  ],
});

function* exchange(connection, ...pairs) {
  for (const [request, ...replies] of pairs) {
    connection.send(`${request}\r\n`);
    for (const reply of replies) yield* connection.expect(`${reply}\r\n`);
  }
}

test('the spec’s examples get the spec’s texts', () =>
  converse(
    worldModule,
    function* (context) {
      const [cat, letu] = [yield* context.connect(), yield* context.connect()];
      yield* exchange(
        cat,
        ['JOIN #hack', 'Error: You have not registered'],
        ['NICK', 'Error: No nickname given'],
        ['NICK black_cat', 'Error: Erroneus nickname black_cat'],
        ['NICK blackcat123', 'Error: exceed the maximum length of a nickname'],
        ['NICK blackcat', 'CONNECTED'],
        ['JOIN', 'Error: JOIN did not enough parameters'],
        [`JOIN #${'a'.repeat(255)}`, 'Error: exceed the maximum length of a room'],
        ['LIST #hack', 'Error: No such room #hack'],
        ['JOIN   #hack', '#hack blackcat'],
        ['LIST', 'Available rooms: #hack'],
        ['USERS #hack', 'Users in #hack: blackcat'],
        ['SEND #hack', 'Error: No text to send'],
        ['SEND #hack :testing \xff', '#hack blackcat :testing \xff'],
      );
      yield* exchange(
        letu,
        ['NICK blackcat', 'Error: Nickname blackcat is already in use'],
        ['NICK letu', 'CONNECTED'],
        ['JOIN #hack', 'Error: Cannot join room #hack'],
        ['LEAVE #hack', "Error: You're not on that room #hack"],
        ['SEND #hack :testing', 'Error: Cannot send to room #hack'],
      );
      yield* exchange(cat, ['WHISPER letu :testing'], ['CLEAR'], ['QUIT', 'TERMINATED']);
      yield* cat.expectClose();
      yield* letu.expect('WHISPER blackcat :testing\r\n');
    },
    { roomSize: 1 },
  ));

test('no line of over 510 characters is taken or sent', () =>
  converse(worldModule, function* (context) {
    yield* exchange(
      yield* context.connect(),
      ['NICK blackcat', 'CONNECTED'],
      ['JOIN #a', '#a blackcat'],
      ['SEND #a :'.padEnd(511, 'x'), 'Error: exceed the maximum length of a message'],
      ['SEND #a :'.padEnd(507, 'x'), 'Error: Cannot send to room #a'],
      ['SEND #a :'.padEnd(506, 'x'), '#a blackcat :'.padEnd(510, 'x')],
      ['SEND #a :a\rb', 'Error: Unknown command'],
      ['USERS '.padEnd(510, 'x'), 'Error: No such room '.padEnd(510, 'x')],
    );
  }));

test('with utf framing a line is a writeUTF string', () =>
  converse(
    worldModule,
    function* (context) {
      const connection = yield* context.connect();
      connection.send('\0\x09NICK letu');
      yield* connection.expect('\0\x09CONNECTED');
    },
    { framing: 'utf' },
  ));

test('an error that is cut short parts no character, which would make it too long', () =>
  converse(
    worldModule,
    function* (context) {
      const connection = yield* context.connect();
      connection.send(Buffer.concat(['NICK letu', `USERS ${'éx'.repeat(167)}`].map(writeUtf)));
      yield* connection.expect(writeUtf('CONNECTED'));
      yield* connection.expect(writeUtf(`Error: No such room ${'éx'.repeat(163)}`));
    },
    { framing: 'utf' },
  ));

test('a client that stores another file than it was sent, or none, is caught', async () => {
  const bots = [{ bot: 'regular' }, { bot: 'courier' }];
  const run = await journalled(worldModule, { settings: { remarks: 12 }, bots });
  const withFile = (change) => ({
    ...run,
    entries: run.entries.flatMap((entry) => (entry.type === 'file' ? change(entry) : entry)),
  });
  const reversed = withFile((entry) => ({ ...entry, bytes: Buffer.from(entry.bytes).reverse() }));
  expect(brokenByBytes(worldModule, reversed)[0]).toMatch(/^whole-file: .* nobody sent/);
  expect(
    brokenByBytes(
      worldModule,
      withFile(() => []),
    )[0],
  ).toMatch(/^whole-file: .* not store/);
});

const keys = generateKeys(new Random(1));

test('keys and ciphertexts repeat by seed, and only the right key opens them', () => {
  expect(generateKeys(new Random(1))).toEqual(keys);
  const sealed = (seed) => encrypt(keys.publicKey, '\xff'.repeat(86), new Random(seed));
  expect(sealed(1)).toBe(sealed(1));
  expect(sealed(2)).not.toBe(sealed(1));
  expect(decrypt(keys.privateKey, sealed(1))).toBe('\xff'.repeat(86));
  for (const key of [keys.publicKey, `${'A'.repeat(171)}=`, 'KEY']) {
    expect(decrypt(key, sealed(1))).toBeUndefined();
  }
});

test('what cannot be encrypted, decrypted or sent as a file gets its error', () =>
  converse(worldModule, function* (context) {
    const [cat, letu] = [yield* context.connect(), yield* context.connect()];
    const twoLines = encrypt(keys.publicKey, 'a\r\nb', new Random(1));
    yield* exchange(letu, ['NICK letu', 'CONNECTED']);
    yield* exchange(
      cat,
      ['NICK cat', 'CONNECTED'],
      ['SECURE letu KEY :testing', 'Error: Cannot encrypt'],
      [`SECURE letu ${keys.publicKey} :${'x'.repeat(87)}`, 'Error: Cannot encrypt'],
      [`DECRYPT ${keys.privateKey} ${twoLines}`, 'Error: Cannot decrypt'],
      ['FILE letu', 'Error: Nothing to send'],
      ['FILE nobody a 0 1 :QQ==', 'Error: No such user nobody'],
      ['FILE letu a 0 524289 :QQ==', 'Error: Cannot send to user letu'],
    );
    yield* letu.expectSilence(100);
  }));

test('keys are rationed', () =>
  converse(worldModule, function* (context) {
    const connection = yield* context.connect();
    yield* exchange(connection, ['NICK cat', 'CONNECTED']);
    connection.send('KEYGEN\r\n'.repeat(11));
    for (let lines = 0; lines < 20; lines++) yield* connection.read(endingWith('=\r\n'), 'a key');
    yield* connection.expect('Error: Cannot generate key\r\n');
  }));

test('a bot whose nicks are all refused tries three more, and gives up', async () => {
  const session = definition.session.provide({ guards: { nickInUse: () => true } });
  const run = await simulate(planted(worldModule, definition, { session }), {
    bots: [{ bot: 'regular' }],
  });
  expect(sentBy('bots', run).filter(({ type }) => type === 'NICK')).toHaveLength(4);
  expect(run.entries.find(({ type }) => type === 'finish').verdict).toEqual({
    ok: false,
    text: 'could enter no room: Error: You have not registered',
  });
});

test('a file with a gap is dropped', () => {
  const lines = linesOf('letu', { name: 'a b', bytes: Buffer.alloc(700, 1) });
  const [first, second, third] = lines.map((line) =>
    pieceOf(`FILE ${line.params.join(' ')} :${line.text}`),
  );
  const inbox = new Inbox();
  expect([first, third, second, third].map((piece) => inbox.add(piece)).filter(Boolean)).toEqual(
    [],
  );
  expect([first, second, third].map((piece) => inbox.add(piece)).at(-1).bytes).toEqual(
    Buffer.alloc(700, 1),
  );
});

test('a received file stays in its folder, and overwrites nothing', async () => {
  const file = { name: '../../evil.txt', base64: 'aGk=' };
  const bots = [
    { bot: 'regular' },
    { bot: 'courier', count: 2, at: '1s', every: '2s', settings: { file } },
  ];
  const { entries, violations } = await simulate(worldModule, { settings: { remarks: 20 }, bots });
  const files = entries.filter(({ type }) => type === 'file');
  expect(files.map(({ name, bytes }) => `${name} ${bytes}`)).toEqual([
    'evil.txt hi',
    'evil-2.txt hi',
  ]);
  expect(violations).toEqual([]);
});

test('the bots send all 13 commands, and read a secret', async () => {
  const run = await simulate(worldModule, 'rooms-text');
  expect(new Set(sentBy('bots', run).map(({ type }) => type)).size).toBe(13 + 1);
  expect(sentBy('server', run).some((reply) => reply.text.startsWith('Decrypted message='))).toBe(
    true,
  );
});

test('a player gets keys, reads a secret, and clears its screen', async () => {
  const { type, screen } = await playing(worldModule, [
    { bot: 'regular', settings: { remarks: 30 } },
  ]);
  type('/keygen');
  expect(screen().join('\n')).toMatch(/^Decrypted message=.*\(\d+\)$/m);
  type('/clear');
  expect(screen().join('\n')).not.toContain('Decrypted');
});
