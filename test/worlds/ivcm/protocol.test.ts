import { createDecipheriv } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../../src/actors/random.js';
import { worldModule } from '../../../src/bots/ivcm/index.js';
import { join, TestClient } from '../../../src/worlds/ivcm/checks/client.js';
import { encrypt, sealKey, unsealKey } from '../../../src/worlds/ivcm/codec/cipher.js';
import {
  bodiesOf,
  decode,
  decodeTable,
  encode,
  encodeTable,
} from '../../../src/worlds/ivcm/codec/index.js';
import {
  makeCertificate,
  readCertificates,
} from '../../../src/worlds/ivcm/codec/openpgp/certificate.js';
import { packet, packetsIn } from '../../../src/worlds/ivcm/codec/openpgp/packets.js';
import { checkInMemory } from '../../support/checks.js';
import { converse, simulate } from '../../support/runs.js';
import { atConsoles, people } from '../engines/mesh/consoles.js';
import { named } from '../engines/mesh/planting.js';

const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const header = { source: 'DEADBEEF', destination: '000B00B5', hops: 15 };
const random = new Random(1);
const [ada, ben, eve] = [0, 1, 2].map(() => makeCertificate(random.bytes(64), 1_500_000_000));
const key = random.bytes(16);

test.each([
  [
    { type: 'data', kind: 'session', sequence: 0, last: false, payload: Buffer.of(7) },
    '01 10 0f 01 07',
  ],
  [
    { type: 'data', kind: 'text', sequence: 1, last: true, payload: Buffer.of(7) },
    '01 07 0f 01 07',
  ],
  [{ type: 'data', kind: 'file', sequence: 0, last: true, payload: Buffer.of() }, '01 09 0f 00'],
  [
    { type: 'data', kind: 'routing', sequence: 1, last: false, payload: Buffer.of() },
    '01 22 0f 00',
  ],
  [{ type: 'ack', sequence: 0 }, '02 04 0f 00'],
  [{ type: 'ack', sequence: 1 }, '02 06 0f 00'],
  [{ type: 'rst', sequence: 0 }, '02 01 0f 00'],
  [{ type: 'keepAlive', sequence: 0 }, '02 08 0f 00'],
  [{ type: 'routingInit', sequence: 0 }, '02 10 0f 00'],
  [{ type: 'fileInit', sequence: 0 }, '02 20 0f 00'],
  [{ type: 'sessionInit', sequence: 0 }, '02 40 0f 00'],
  [{ type: 'initiate', sequence: 0 }, '04 01 0f 00'],
  [{ type: 'success', sequence: 0 }, '04 02 0f 00'],
])('%j has the spec’s type and flags', (body, rest) => {
  const bytes = hex(`01 deadbeef 000b00b5 ${rest}`);
  expect(encode({ ...header, ...body })).toEqual(bytes);
  expect(decode(bytes)).toEqual({ ...header, ...body });
});

test('a routing entry is five bytes', () => {
  expect(encodeTable([{ to: '4B4B4B4B', distance: 1 }])).toEqual(hex('4B4B4B4B01'));
  expect([decodeTable(hex('4B4B4B4B01')), decodeTable(hex('4B4B'))]).toEqual([
    [{ to: '4B4B4B4B', distance: 1 }],
    undefined,
  ]);
});

test('eight blocks behind their IV make packets of 100 and 70 bytes, as in the spec’s figure', () => {
  const payload = encrypt(key, Buffer.alloc(127, 'x'), random);
  const packets = Array.from(bodiesOf('text', payload), (body) => encode({ ...header, ...body }));
  expect(packets.map((bytes) => [bytes.length, bytes[10]])).toEqual([
    [100, 0x04],
    [70, 0x07],
  ]);
  const cipher = createDecipheriv('aes-128-cbc', key, payload.subarray(0, 16)).setAutoPadding(
    false,
  );
  expect(cipher.update(payload.subarray(16), undefined, 'latin1')).toBe(`${'x'.repeat(127)}\x01`);
});

test('whatever decodes encodes to the same bytes, and nothing throws', () => {
  const datagrams = fc.uint8Array({ maxLength: 110, size: 'max' });
  fc.assert(
    fc.property(
      datagrams,
      fc.constantFrom(1, 2, 4),
      fc.constantFrom(1, 2, 5, 6, 9, 0x22, 0xff),
      (noise, type, flags) => {
        const bytes = Buffer.from(noise);
        if (bytes.length >= 13) bytes.fill(1, 0, 1).set([type, flags, 3, bytes.length - 13], 9);
        const message = decode(bytes);
        if (message.type !== 'junk')
          expect([encode(message), bytes.length <= 100]).toEqual([bytes, true]);
      },
    ),
  );
});

test('a session key opens only for its recipient, from its signer, and never as another key', () => {
  const sealed = sealKey(key, { from: ada, to: ben }, random, 1_500_000_001);
  expect(unsealKey(sealed, { from: ada, to: ben })).toEqual(key);
  expect(() => unsealKey(sealed, { from: eve, to: ben })).toThrow(/signature/);
  expect(() => unsealKey(sealed, { from: ada, to: eve })).toThrow(/somebody else/);
  fc.assert(
    fc.property(fc.nat(sealed.length - 1), fc.integer({ min: 1, max: 255 }), (at, flip) => {
      const damaged = Buffer.from(sealed).fill(sealed[at] ^ flip, at, at + 1);
      try {
        // Some bytes, such as a file's date, are not signed.
        return unsealKey(damaged, { from: ada, to: ben }).equals(key);
      } catch (error) {
        return error instanceof Error;
      }
    }),
  );
});

test('a subkey that its owner did not sign is not encrypted to', () => {
  const stolen = packetsIn(eve.exported)
    .slice(-2)
    .map(({ tag, body }) => packet(tag, body));
  const [read] = readCertificates(Buffer.concat([ada.exported, ...stolen]));
  expect([read.id, read.recipient.fingerprint]).toEqual([ada.id, ada.recipient.fingerprint]);
});

test('the node passes every check', async () => {
  expect((await checkInMemory(worldModule)).filter(({ status }) => status !== 'passed')).toEqual(
    [],
  );
});

test('what cannot be verified or decrypted is not acknowledged', () =>
  converse(worldModule, function* (context) {
    const client = yield* join(context);
    const isTaken = function* (kind, payload) {
      for (const body of bodiesOf(kind, payload)) if (!(yield* client.offer(body))) return false;
      return true;
    };
    client.beat();
    expect(yield* isTaken('keyRequest', eve.exported)).toBe(false);
    expect(yield* isTaken('keyRequest', client.own.exported)).toBe(true);
    const [to] = readCertificates(yield* client.receive('keyReply'));
    expect(yield* isTaken('session', sealKey(key, { from: eve, to }, random, 1))).toBe(false);
    expect(yield* isTaken('text', encrypt(key, Buffer.from('hello'), random))).toBe(false);
    expect(yield* isTaken('session', sealKey(key, { from: client.own, to }, random, 1))).toBe(true);
    expect(yield* isTaken('text', encrypt(key, Buffer.from('hello'), random))).toBe(true);
    expect(yield* isTaken('text', encrypt(key, Buffer.alloc(66_000), random))).toBe(false);
  }));

test('with a keyring, a stranger is no neighbour', async () => {
  const keyring = { name: 'friends', base64: ada.exported.toString('base64') };
  const { entries, outcome } = await simulate(worldModule, {
    settings: { keyring },
    bots: named('relay', 'relay'),
    limit: '6s',
  });
  expect(outcome.longestRoute).toBe(0);
  expect(entries.find(({ type }) => type === 'blame').rule).toMatch(/friends/);
});

test('a keyring that is none is refused with the reason', async () => {
  const settings = { keyring: { name: 'friends', base64: btoa('hello') } };
  await expect(simulate(worldModule, { settings })).rejects.toThrow(/no OpenPGP key/);
});

/** A second client under the first one's id. */
function* namesake(context, { own, node }) {
  const client = Object.assign(new TestClient(context), { own, node });
  yield* client.bind(decode);
  yield* client.deliver({ type: 'initiate', sequence: 0 });
  return client;
}

test('a caller does not get the id of a neighbour that answers, and cannot end it with RST', () =>
  converse(worldModule, function* (context) {
    const [client, eve] = [yield* join(context), yield* join(context)];
    client.beat();
    const impostor = yield* namesake(context, client);
    eve.send({ type: 'rst', sequence: 0, source: client.own.id });
    yield* impostor.expectNo('success', ({ type }) => type === 'success', 15_000);
    client.clear();
    yield* client.expect('a keep-alive', ({ type }) => type === 'keepAlive', 5000);
  }));

test('a neighbour that has restarted at another address has its id back in about six seconds', () =>
  converse(worldModule, function* (context) {
    const former = yield* join(context);
    yield* former.receive('routing');
    former.add = () => undefined;
    const client = yield* namesake(context, former);
    yield* client.expect('success', ({ type }) => type === 'success', 6500);
  }));

test.each([
  ['with', true],
  ['without', false],
])('the first text arrives at a peer that restarts with its key, %s a keyring', async (_, has) => {
  const certificates = { ada, ben };
  const keyring = has ? { certificates: [ada, ben] } : undefined;
  const start = (host, config) =>
    worldModule.player.start(host, {
      ...config,
      settings: { ...config.settings, key: certificates[host.name], keyring },
    });
  const { type, screen, monitor } = await atConsoles(
    { ...worldModule, player: { start } },
    { bots: people('ada', 'ben'), faults: [{ at: '5s', crash: 'ben', for: '100ms' }] },
  );
  type('ada', 'before', 4000);
  type('ada', 'after', 15_000);
  expect(screen('ben').at(-1)).toBe('ada: after');
  expect(screen('ada').at(-1)).toBe('to ben: after (acknowledged)');
  expect(monitor.result().violations).toEqual([]);
});
