import { expect, test } from 'vitest';
import { assign, emit, enqueueActions } from 'xstate';
import { worldModule } from '../../../src/bots/mars-udp/index.js';
import { findingsOf } from '../../../src/lab/check/result.js';
import { shrink } from '../../../src/lab/sweep/shrink.js';
import { unwrap } from '../../../src/worlds/mars-udp/rules.js';
import { sender } from '../../../src/worlds/mars-udp/server/sender.js';
import { failedChecks, failures, load, simulate } from '../../support/runs.js';
import { planted, saying, wideWindow } from './planting.js';

/** A receiver that writes the packets that `takes` accepts, and keeps no others. */
const taking = (takes) => {
  const take = enqueueActions(({ context: { reassembly }, event, enqueue }) => {
    if (!takes(event.seq, reassembly.received)) return;
    const upTo = reassembly.received + event.data.length;
    enqueue.emit({ type: 'write', chunks: [event.data], upTo });
    enqueue.assign({ reassembly: { ...reassembly, received: upTo } });
  });
  return { receiving: { actions: { take } } };
};
const appendsAll = taking(() => true);
const neverGivesUp = { sending: { guards: { exhausted: ({ context }) => context.sends >= 40 } } };
const garbles = saying('data', (packet) =>
  packet.seq === 510 ? { ...packet, data: Buffer.alloc(255) } : packet,
);
const ignoring = (isIgnored) => ({
  reads: (bytes) => (isIgnored(bytes) ? Buffer.alloc(0) : bytes),
});
const acksUntilFin = (args, meaning) =>
  args.context.acked < args.context.file.length &&
  sender.implementations.guards.ackIs(args, meaning);
const takingStaleAcksFor = (stale) => {
  const ackIs = ({ context: { acked }, event }, meaning) =>
    meaning === [stale, 'repeat', 'progress'][1 + Math.sign(unwrap(event.ack, acked) - acked)];
  return { sending: { guards: { ackIs } } };
};
const settings = { fileBytes: 5000 };

test('the sound server passes every check, and the seeded ones on 20 seeds', async () => {
  expect(await failedChecks(worldModule, { settings })).toEqual([]);
  for (let seed = 2; seed <= 20; seed++) {
    expect(await failedChecks(worldModule, { seed, settings, only: ['random'] })).toEqual([]);
  }
});

test('a server that loses a quarter of all packets, as the course’s does, raises no alarm', async () => {
  expect(await failedChecks(planted({ loss: 0.25 }), { settings })).toEqual([]);
});

test('a server may reset at an ack behind its window, as the spec says', async () => {
  const strict = planted(takingStaleAcksFor('impossible'));
  expect(await failedChecks(strict, { settings, only: ['window'] })).toEqual([]);
});

test('a server that sends no RST has one finding for each kind of wrong packet', async () => {
  const mute = planted(saying('rst', () => undefined));
  const results = await failedChecks(mute, { settings, only: ['invalid'] });
  expect(findingsOf(results).map(({ checks }) => checks[0])).toEqual([
    'invalid/unknown-command',
    'invalid/syn-and-fin',
    'invalid/no-syn',
    'invalid/fin-with-data',
    'invalid/ack-ahead',
  ]);
});

test.each([
  ['gives out the id 0', 'syn/download', saying('syn', (packet) => ({ ...packet, id: 0 }))],
  ['waits for ever', 'syn/half-open', { receiving: { delays: { halfOpen: 1e9, stall: 1e9 } } }],
  ['never sends an RST', 'invalid/unknown-id', saying('rst', () => undefined)],
  ['takes any command', 'invalid/unknown-command', { reads: (bytes) => bytes.fill(1, 9) }],
  [
    'lets a FIN have data',
    'invalid/fin-with-data',
    { reads: (bytes) => (bytes[8] === 2 ? bytes.subarray(0, 9) : bytes) },
  ],
  [
    'ignores an RST',
    'rst/ends',
    { reads: (bytes) => (bytes[8] === 1 ? bytes.subarray(0, 1) : bytes) },
  ],
  [
    'takes ack 65000 for a late one',
    'invalid/ack-behind',
    ignoring((bytes) => bytes.readUInt16BE(6) === 65_000),
  ],
  [
    'heeds no ack after its FIN',
    'invalid/closing-ack',
    { sending: { guards: { ackIs: acksUntilFin } } },
  ],
  [
    'heeds no ack after the FINs',
    'invalid/closed-ack',
    ignoring((bytes) => bytes.readUInt16BE(6) === 1),
  ],
  [
    'heeds no FIN with data',
    'invalid/closed-fin-with-data',
    ignoring((bytes) => bytes[8] === 2 && bytes.length > 9),
  ],
  ['has a window of nine packets', 'window/first', wideWindow],
  ['never moves its window', 'window/slides', { sending: { actions: { slide: assign({}) } } }],
  ['goes back at a stale ack', 'window/stale-ack', takingStaleAcksFor('progress')],
  ['waits 200 ms', 'resend/timeout', { sending: { delays: { timeout: 200 } } }],
  ['waits 50 ms', 'resend/timeout', { sending: { delays: { timeout: 50 } } }],
  ['sends a packet 40 times', 'resend/limit', neverGivesUp],
  [
    'ignores three equal acks',
    'resend/triple-ack',
    { sending: { guards: { thirdRepeat: () => false } } },
  ],
  ['forgets early packets', 'upload/out-of-order', taking((seq, received) => seq === received)],
  ['appends whatever comes', 'upload/duplicate', appendsAll],
  ['does not wrap', 'upload/wrap', taking((seq, received) => seq === received)],
  ['answers a FIN with ack 0', 'upload/fin', saying('fin', (packet) => ({ ...packet, ack: 0 }))],
  ['garbles a packet', 'download/whole', garbles],
])('a server that %s fails %s', async (_, id, bug) => {
  expect(await failedChecks(planted(bug), { settings, only: [id] })).toMatchObject([{ id }]);
});

const bots = [{ bot: 'station' }, { bot: 'uploader' }];
const cutOff = [{ at: '5ms', partition: ['station-1', 'server'], oneWay: true, for: '9s' }];
const pretendsToKeep = enqueueActions(({ enqueue }) => enqueue.raise({ type: 'kept' }));
const keepsEarly = {
  receiving: { actions: { take: emit({ type: 'keep' }) } },
};

test.each([
  ['window', wideWindow],
  ['identical', garbles],
  ['repeat-limit', neverGivesUp, cutOff],
  [
    'fin-last',
    { sending: { guards: { allAcked: ({ context }) => context.sent === context.file.length } } },
  ],
  ['true-report', { receiving: { actions: { keep: pretendsToKeep } } }],
  ['no-partial-file', keepsEarly],
  ['completes', saying('ack', () => undefined)],
])('a planted bug breaks %s', async (invariant, bug, faults = []) => {
  const { violations } = await simulate(planted(bug), {
    settings,
    bots,
    faults,
    net: { latency: '2ms' },
  });
  expect(violations.map((violation) => violation.invariant)).toContain(invariant);
});

test('a bug that needs a packet out of order shows only on a bad network, and shrinks', async () => {
  const buggy = planted(taking((seq, received) => seq >= received));
  const scenario = {
    settings: { fileBytes: 1020 },
    bots: [{ bot: 'uploader' }],
    net: { latency: '1ms' },
  };
  expect((await simulate(buggy, scenario)).violations).toEqual([]);
  const [first] = await failures(buggy, scenario, 5);
  expect(first).toMatchObject({ invariant: 'acknowledges' });
  const loaded = await load(buggy, scenario, { net: 'hostile' });
  expect((await shrink(loaded, first.seed, first.invariant)).faults).toBeLessThanOrEqual(3);
});

test('a station that opens no connection fails, and says what the probe answered', async () => {
  const deaf = planted({
    says: (packet) => (packet.type === 'syn' ? { ...packet, type: 'rst', id: 0 } : undefined),
  });
  const { entries } = await simulate(deaf, { bots: [{ bot: 'uploader' }], limit: '3s' });
  expect(entries.find(({ type }) => type === 'finish').verdict).toEqual({
    ok: false,
    text: 'upload of 20000 bytes: 20 SYNs opened no connection; the probe last sent RST seq 0 ack 0 #00000000',
  });
});
