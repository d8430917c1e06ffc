import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/p2p-cp/index.js';
import { sleep } from '../../../src/worlds/checking/script.js';
import { join } from '../../../src/worlds/p2p-cp/checks/client.js';
import { decode, encode } from '../../../src/worlds/p2p-cp/codec.js';
import { MAX_CHUNKS } from '../../../src/worlds/p2p-cp/rules.js';
import { open } from '../../../src/worlds/p2p-cp/server/index.js';
import { converse, failedChecks, simulate } from '../../support/runs.js';
import { atConsoles, people } from '../engines/mesh/consoles.js';
import { around, named, notes, planted } from '../engines/mesh/planting.js';

const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const header = {
  sequence: 0x01020304,
  destination: '192.168.0.2:5001',
  source: '192.168.0.1:5000',
  chunkId: 5,
  chunks: 6,
  ttl: 64,
};

test('the header is 62 bytes, in the order of the spec’s table', () => {
  const bytes = hex(
    '05 01020304 c0a80002 c0a80001 1389 1388 00000003 00000005 00000006 40' +
      'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad 616263',
  );
  const packet = { type: 'msg', ...header, data: Buffer.from('abc') };
  expect(encode(packet)).toEqual(bytes);
  expect(decode(bytes)).toEqual(packet);
});

test.each([
  [1, { type: 'ack' }, ''],
  [2, { type: 'noAck', of: 9, missing: [1, 258] }, '00000009 0002 00000001 00000102'],
  [3, { type: 'hello' }, ''],
  [4, { type: 'goodbye' }, ''],
  [6, { type: 'fileChunk', data: Buffer.of(0, 255) }, '00ff'],
  [7, { type: 'fileInfo', data: Buffer.from('ä') }, 'c3a4'],
  [8, { type: 'heartbeat' }, ''],
  [
    9,
    { type: 'routingUpdate', adverts: [{ to: '10.0.0.7:80', distance: 255 }] },
    '0001 0a000007 0050 ff',
  ],
])('type %i has the spec’s payload', (code, body, payload) => {
  const bytes = encode({ ...header, ...body });
  expect([bytes[0], bytes.subarray(62)]).toEqual([code, hex(payload)]);
  expect(decode(bytes)).toEqual({ ...header, ...body });
});

test('whatever decodes encodes to the same bytes, and nothing throws', () => {
  const bytesOf = (length) => fc.uint8Array({ minLength: length, maxLength: length });
  const payloads = fc.uint8Array({ max: 2, maxLength: 16 });
  fc.assert(
    fc.property(fc.nat(10), bytesOf(30), payloads, (type, head, payload) => {
      const bytes = Buffer.concat([head, createHash('sha256').update(payload).digest(), payload]);
      expect(decode(bytes.subarray(0, 30 + type * 4)).type).toBe('junk');
      bytes.fill(type, 0, 1).writeUInt32BE(payload.length, 17);
      const message = decode(bytes);
      if (message.type !== 'junk') expect(encode(message)).toEqual(bytes);
    }),
  );
});

test('the node passes every check', async () => {
  expect(await failedChecks(worldModule)).toEqual([]);
});

const two = (sender, settings, more) => ({
  settings: { messages: 1, ...settings },
  bots: named(sender, 'relay'),
  limit: '20s',
  ...more,
});
const sent = (entries, type) =>
  entries.filter((entry) => entry.type === 'sent' && entry.message.type === type);

test('a message is resent three times, 3 s apart, and arrives once', async () => {
  const deaf = planted(worldModule, open, (node) =>
    around(node, 'hear', (hear, message, from) => message.type === 'ack' || hear(message, from)),
  );
  const { entries } = await simulate(deaf, two('chatter'));
  const [first, ...again] = sent(entries, 'msg').map(({ t }) => t);
  expect(again.map((t) => t - first)).toEqual([3000, 6000, 9000]);
  expect(notes(entries, 'settled')).toMatchObject([
    { t: first + 12_000, failure: 'no ACK after 3 resends' },
  ]);
  expect(notes(entries, 'received')).toHaveLength(1);
});

test('only the lost chunks of a frame are sent again', async () => {
  const faults = [20, 30].map((packet) => ({ link: ['a', 'b'], packet, drop: true }));
  const { entries, ok, outcome } = await simulate(
    worldModule,
    two('courier', { fileSize: 1260 * 130 }, { faults, limit: '4s' }),
  );
  expect([
    sent(entries, 'fileChunk').length,
    sent(entries, 'noAck').length,
    sent(entries, 'ack').length,
  ]).toEqual([132, 1, 3]);
  expect([ok, outcome.files]).toEqual([true, 1]);
});

test('a file’s name neither leaves the folder nor overwrites, and a file may be empty', async () => {
  const settings = { file: { name: '../../.profile', base64: '' } };
  const scenario = {
    settings,
    bots: named('courier', 'relay'),
    faults: [{ at: '2s', crash: 'a', for: '1ms' }],
    limit: '5s',
  };
  const { entries } = await simulate(worldModule, scenario);
  expect(entries.filter(({ type }) => type === 'file').map(({ name }) => name)).toEqual([
    'profile',
    'profile-2',
  ]);
});

test('files past the limits are not acknowledged, until there is room again', () =>
  converse(worldModule, function* (context) {
    const client = yield* join(context);
    const announce = (sequence, chunks) =>
      client.send({ type: 'fileInfo', sequence, chunks, data: Buffer.from('f') });
    client.beat();
    announce(1000, MAX_CHUNKS + 1);
    for (let sequence = 0; sequence < 16; sequence++) announce(sequence, 1);
    yield* sleep(100);
    announce(1001, 1);
    yield* client.expectNo('ACK', ({ type, sequence }) => type === 'ack' && sequence >= 1000);
    yield* sleep(15_000);
    announce(1001, 1);
    yield* client.expectAck(1001);
  }));

test('a HELLO in another’s name makes no neighbour', () =>
  converse(worldModule, function* (context) {
    const client = yield* join(context);
    client.send({ type: 'hello', source: '192.0.2.1:1' });
    yield* client.expectNo('route', ({ adverts }) =>
      adverts?.some(({ to }) => to === '192.0.2.1:1'),
    );
  }));

test('a chunk of another file under the same number does not complete a frame', () =>
  converse(worldModule, function* (context) {
    const client = yield* join(context);
    const part = { sequence: 1, chunks: 1, data: Buffer.from('f') };
    client.send({ type: 'fileInfo', ...part });
    yield* client.expectAck(1);
    client.send({ type: 'fileChunk', ...part, chunks: 2 });
    yield* client.expectNo('ACK', ({ type }) => type === 'ack');
  }));

test('nobody writes or acknowledges in the name of another neighbour', () =>
  converse(worldModule, function* (context) {
    const ada = yield* join(context);
    const eve = yield* ada.other();
    const message = { type: 'msg', sequence: 1, source: ada.id, data: Buffer.from('from ada') };
    eve.send(message);
    eve.send({ type: 'ack', source: ada.id, destination: ada.id });
    yield* ada.expectNo('ACK', ({ type }) => type === 'ack');
    ada.send(message);
    yield* ada.expectAck(1);
  }));

test('files that a neighbour passes on leave room for its own, and for everybody else’s', () =>
  converse(worldModule, function* (context) {
    const relay = yield* join(context);
    const other = yield* relay.other();
    const file = { type: 'fileInfo', chunks: 1, data: Buffer.from('f') };
    for (let n = 1; n <= 100; n++) relay.send({ ...file, source: `192.0.2.1:${n}` });
    for (const client of [relay, other]) {
      client.send({ ...file, sequence: 7 });
      yield* client.expectAck(7);
    }
  }));

test('one address has at most half of the neighbours', async () => {
  const { type } = await atConsoles(worldModule, { bots: people('ada') });
  const answers = Array.from({ length: 513 }, (_, n) => type('ada', `/join 10.0.9.1:${n + 1}`, 0));
  expect(answers.slice(-2)).toEqual([
    'calling 10.0.9.1:512',
    'cannot join 10.0.9.1:513: the neighbour table is full',
  ]);
  expect(type('ada', '/join 10.0.9.2:1', 0)).toBe('calling 10.0.9.2:1');
});
