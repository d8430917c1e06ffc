import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { emit } from 'xstate';
import { worldModule } from '../../../src/bots/udp-p2p/index.js';
import { TestClient } from '../../../src/worlds/udp-p2p/checks/client.js';
import { crc16 } from '../../../src/worlds/udp-p2p/codec/crc.js';
import { decode, encode, packet } from '../../../src/worlds/udp-p2p/codec/index.js';
import { serverWith } from '../../../src/worlds/udp-p2p/server/index.js';
import { PARTS } from '../../../src/worlds/udp-p2p/server/link.js';
import {
  converse,
  failedChecks,
  failures,
  onSockets,
  simulate,
  withServer,
} from '../../support/runs.js';
import {
  broken,
  expectInBytes,
  stressedWorld,
  expectLatent,
  hex,
  noise,
  notes,
  sent,
  soundWorld,
} from '../engines/link-worlds.js';

const DATA = ['fragmentSize', 'text', 'lastText', 'fileHeader', 'file', 'lastFile'];
const CONTROL = ['syn', 'synAck', 'ack', 'fin', 'err', 'fileAck', 'fileErr', 'heartbeat'];

const file = (name, size) => ({ name, base64: Buffer.alloc(size, 'abc').toString('base64') });
const alone = (settings, rest) => ({ bots: [{ bot: 'peer' }], settings, ...rest });
const stored = ({ entries }) => entries.filter(({ type }) => type === 'file');
const typesOf = (run, host) => sent(run, host).map(({ message }) => message.type);

soundWorld(worldModule, [...DATA, ...CONTROL]);
stressedWorld(worldModule);

describe('the codec', () => {
  test('has the CRC of the spec', () => expect(crc16(Buffer.from('123456789'))).toBe(0x5118));

  test.each([
    ['00000000 00000007 40 0000', packet('syn', 7)],
    ['00000008 00000063 c0 0000', packet('synAck', 99, 8)],
    ['00000000 00000000 80 0000', packet('heartbeat', 0)],
    ['00000009 00000009 10 0000', packet('err', 9, 9)],
    [
      '00000000 00000102 04 5118 313233343536373839',
      packet('lastText', 258, 0, Buffer.from('123456789')),
    ],
    [
      '00000000 00000003 06 5118 313233343536373839',
      packet('lastFile', 3, 0, Buffer.from('123456789')),
    ],
  ])('reads and writes %s', (bytes, message) => {
    expect(encode(message, 'data')).toEqual(hex(bytes));
    expect(decode(hex(bytes), 'data')).toEqual(message);
  });

  test('round-trips, and catches every flipped bit that its checksum covers', () => {
    const number = fc.integer({ min: 0, max: 2 ** 32 - 1 });
    const data = noise.filter(({ length }) => length > 0);
    const coverage = fc.constantFrom('data', 'packet');
    const packets = fc.record({
      type: fc.constantFrom(...DATA),
      ack: number,
      sequence: number,
      data,
    });
    fc.assert(
      fc.property(packets, coverage, fc.nat(), (each, covered, n) => {
        const bytes = encode(each, covered);
        expect(decode(bytes, covered)).toEqual(each);
        const from = covered === 'data' ? 9 : 0;
        bytes[from + (n % (bytes.length - from))] ^= 1 << (n % 8);
        expect(['damaged', 'malformed']).toContain(decode(bytes, covered).type);
      }),
    );
  });

  test('never throws', () => {
    fc.assert(fc.property(noise, (bytes) => typeof decode(bytes, 'data').type === 'string'));
  });
});

describe('a connection', () => {
  test('opens when both ends call at once', async () => {
    const run = await simulate(worldModule, { bots: [{ bot: 'peer', count: 2 }] });
    for (const host of ['peer-1', 'peer-2']) {
      expect(typesOf(run, host).slice(0, 2)).toEqual(['syn', 'synAck']);
    }
    expect(run).toMatchObject({ ok: true, outcome: { files: 2, delivered: 8 } });
  });

  test('takes the fragment size that either end sets', async () => {
    const bots = [
      { bot: 'peer', settings: { fragmentSize: 50 } },
      { bot: 'peer', settings: { fragmentSize: 100 }, at: '2s' },
    ];
    const faults = [{ link: ['peer-1', 'peer-2'], packet: 1, drop: true }];
    const run = await simulate(worldModule, { bots, faults, settings: { file: file('a', 999) } });
    const sizes = sent(run).filter(({ message }) => message.type === 'file');
    expect(new Set(sizes.map(({ message }) => message.data.length)).size).toBe(1);
  });

  const outage = (length) =>
    alone(
      { file: file('a.txt', 6000), fragmentSize: 100, messages: 0 },
      { net: 'wan', faults: [{ at: '3s', partition: ['server'], for: length }] },
    );

  test('resumes a file after a short outage', async () => {
    const run = await simulate(worldModule, outage('14s'));
    expect(typesOf(run).filter((type) => type === 'fileHeader')).toHaveLength(1);
    expect(run).toMatchObject({ ok: true, outcome: { files: 1, lost: 0 } });
  });

  test('is lost after three heartbeats, and opened again', async () => {
    const run = await simulate(worldModule, outage('25s'));
    const beats = sent(run, 'peer-1').filter(({ message }) => message.type === 'heartbeat');
    const lost = notes(run, 'parted').find(({ host }) => host === 'peer-1');
    expect(beats.map(({ t }) => lost.t - t)).toEqual([15_000, 10_000, 5000]);
    expect(lost.text).toBe('lost server, and a transfer failed; it is sent again if they answer');
    expect(stored(run).map(({ bytes }) => bytes)).toEqual([Buffer.alloc(6000, 'abc')]);
  });

  test('survives a peer that restarts in the middle of a file', async () => {
    const faults = [{ at: '3s', crash: 'server', for: '1s' }];
    const run = await simulate(worldModule, { ...outage('1s'), faults });
    expect(run).toMatchObject({ violations: [], outcome: { files: 1, lost: 1 } });
  });

  test('survives flipped bits anywhere when the checksum covers the header', async () => {
    const net = { latency: '5ms', corrupt: 0.2 };
    const scenario = alone({ checksum: 'packet', fragmentSize: 400 }, { net });
    expect(await failures(worldModule, scenario, 4, { net: undefined })).toEqual([]);
  });
});

describe('files', () => {
  test('stay in the folder, and overwrite nothing', async () => {
    const settings = { file: file('../../etc/passwd', 0), messages: 0 };
    const faults = [{ at: '2.5s', crash: 'peer-1', for: '1s' }];
    const run = await simulate(worldModule, alone(settings, { faults }));
    expect(stored(run).map(({ name, size }) => `${name} ${size}`)).toEqual([
      'passwd 0',
      'passwd-2 0',
    ]);
  });

  test('past the limit are refused with FIN, and leave nothing', async () => {
    const run = await simulate(worldModule, alone({ maxFileSize: 2000 }));
    expect(run.entries.find(({ type }) => type === 'blame').rule).toMatch(/at most 2000 bytes/);
    expect([run.ok, stored(run)]).toEqual([true, []]);
  });
});

test.each([
  ['a text past 64 KiB', (node) => [1, 2].map(() => node.next('text', 'x'.repeat(40_000)))],
  ['a fragment size of 0', (node) => [node.next('fragmentSize', '0')]],
  ['a header without a count', (node) => [node.next('fileHeader', 'name')]],
  ['an early LFG', (node) => [node.next('fileHeader', '2:a'), packet('lastFile', 1)]],
])('%s ends its own connection alone', (_, packets) =>
  converse(worldModule, function* (context) {
    const [bad, good] = [yield* TestClient.connect(context), yield* TestClient.connect(context)];
    for (const each of packets(bad)) bad.send(each);
    yield* bad.read('fin');
    yield* good.deliver(good.next('lastText', 'fine'));
  }),
);

test('a server that is full of connections answers SYN with FIN, until one of them ends', () =>
  converse(
    worldModule,
    function* (context) {
      const first = yield* TestClient.connect(context);
      for (let n = 1; n < 9; n++) yield* TestClient.connect(context);
      const late = new TestClient(yield* context.openPort(), 'data');
      late.send(packet('syn', 1));
      yield* late.read('fin');
      first.send(first.next('fin'));
      yield* first.read('fin');
      late.send(packet('syn', 1));
      yield* late.read('synAck');
    },
    { maxPeers: 10 },
  ));

test('handshakes that are never finished keep nobody out, even from the same address', () =>
  converse(
    worldModule,
    function* (context) {
      const first = yield* TestClient.connect(context);
      for (let n = 0; n < 30; n++)
        new TestClient(yield* context.openPort(), 'data').send(packet('syn', 1));
      const second = yield* TestClient.connect(context);
      for (const node of [first, second]) yield* node.deliver(node.next('lastText', 'fine'));
    },
    { maxPeers: 10 },
  ));

test.each([
  ['bare-header', 'intact'],
  ['late-fragment', 'once'],
])('the flaw %s breaks %s', async (flaw, invariant) => {
  expect(broken(await simulate(worldModule, `sims/flaws/udp-p2p-${flaw}.yaml`))).toContain(
    invariant,
  );
});

describe('planted bugs', () => {
  const planted = ({ connection = {}, inbox = {}, heartbeatMs = PARTS.heartbeatMs }) => {
    const parts = {
      connection: PARTS.connection.provide(connection),
      inbox: PARTS.inbox.provide(inbox),
      heartbeatMs,
    };
    return withServer(worldModule, serverWith(parts));
  };
  const small = alone({ file: file('a', 100), fragmentSize: 64 });
  const cropping = emit(({ context: { name }, event }) => {
    const data = event.data.subarray(event.type === 'lastFile' ? 1 : 0);
    return { type: 'write', name, fragment: { ...event, data } };
  });
  const impatient = { guards: { heartbeatsLeft: () => false }, delays: { heartbeat: 50 } };

  test.each([
    ['intact', { inbox: { actions: { write: cropping } } }],
    ['keep-alive', { connection: impatient, heartbeatMs: 50 }],
  ])('one breaks %s', async (invariant, bug) => {
    expect(broken(await simulate(planted(bug), { ...small, net: 'wan', limit: '5s' }))).toContain(
      invariant,
    );
  });

  test.each([
    ['text/damaged', { connection: { actions: { sendErr: () => undefined } } }],
    ['keep-alive/sends', { heartbeatMs: 30_000 }],
    ['close/fin', { connection: { actions: { answerFin: () => undefined } } }],
  ])('one fails %s', async (id, bug) => {
    expect(await failedChecks(planted(bug), { only: [id] })).toMatchObject([{ id }]);
  });

  test.each([
    ['answers', { connection: { actions: { sendErr: () => undefined } } }],
    ['answers', { inbox: { guards: { isEarly: () => false } } }],
    ['intact', { inbox: { actions: { write: cropping } } }],
    ['keep-alive', { connection: { guards: { heartbeatsLeft: () => true } } }],
  ])('one breaks %s in the bytes', (invariant, bug) => expectInBytes(planted(bug), invariant));

  test('taking copies for new shows only on a bad network', () =>
    expectLatent(planted({ inbox: { guards: { isCopy: () => false } } }), small, 'once'));
});

test('the same machines run over sockets', async () => {
  const run = await onSockets(worldModule, alone({ messages: 0, stay: 0 }));
  expect(run).toMatchObject({ violations: [], outcome: { files: 1 } });
});
