import { filter, map, pipe } from 'rxjs';
import { expect, test } from 'vitest';
import { assign, enqueueActions } from 'xstate';
import { worldModule } from '../../../src/bots/mars/index.js';
import { shrink } from '../../../src/lab/sweep/shrink.js';
import { serverCodec } from '../../../src/worlds/mars/codec.js';
import { serverWith } from '../../../src/worlds/mars/server/index.js';
import { session } from '../../../src/worlds/mars/server/session.js';
import { failedChecks, failures, load, simulate, withServer } from '../../support/runs.js';

function planted({ decode = serverCodec.decode, ...provided }) {
  return withServer(worldModule, serverWith(session.provide(provided), { ...serverCodec, decode }));
}

/** Changes each read before it is decoded. */
const misreading = (change) => ({
  decode: pipe(
    map((read) => Buffer.from(change(read.toString('latin1')), 'latin1')),
    serverCodec.decode,
  ),
});
/** Changes the messages of one type after they are decoded. */
const mishearing = (type, change) => ({
  decode: pipe(
    serverCodec.decode,
    map((message) => (message.type === type ? { ...message, ...change(message) } : message)),
  ),
});
const admitting = (rule) => ({ guards: { admitted: ({ context }) => rule(context.credentials) } });
const summing = (add) => ({
  actions: {
    addToSum: assign({ checksum: ({ context, event }) => add(context.checksum, event.bytes) }),
  },
});
const deafToJunk = {
  decode: pipe(
    serverCodec.decode,
    filter(({ type }) => type !== 'garbled'),
  ),
};
const anyChecksum = { guards: { checksumMatches: () => true } };
const perRead = { guards: { lineEnds: () => true } };

test('the sound server passes every check, and the seeded ones on 20 seeds', async () => {
  expect(await failedChecks(worldModule)).toEqual([]);
  for (let seed = 2; seed <= 20; seed++) {
    expect(await failedChecks(worldModule, { seed, only: ['random'] })).toEqual([]);
  }
});

test.each([
  ['takes any name', 'name/not-robot', admitting(({ sum, password }) => sum === password)],
  ['takes any password', 'password/one-more', admitting(({ name }) => name.startsWith('Robot'))],
  [
    'keeps a password in 32 bits',
    'password/overflow',
    admitting((it) => it.password >>> 0 === it.sum),
  ],
  ['sums a name in 16 bits', 'name/large-sum', admitting((it) => it.password === it.sum % 65536)],
  ['ends a line at LF', 'name/lone-lf', misreading((read) => read.replace(/\r?\n/g, '\r\n'))],
  ['lets a sign pass', 'password/sign', misreading((read) => read.replace(/^\+/, ''))],
  ['trims a name', 'name/spaces', misreading((read) => read.replace(/ +\r\n/, '\r\n'))],
  ['takes a read for a line', 'framing/trickled', perRead],
  ['waits for more after junk', 'syntax/first-byte', deafToJunk],
  [
    'skips CR LF after a photo',
    'syntax/line-end-after-photo',
    misreading((read) => read.replace(/\$\r\n?/, '$')),
  ],
  ['takes any checksum', 'checksum/wrong', anyChecksum],
  [
    'compares 16 bits',
    'checksum/high-byte',
    mishearing('checksum', ({ sum }) => ({ sum: sum & 0xffff })),
  ],
  [
    'sums signed bytes',
    'foto/any-byte',
    summing((sum, bytes) => new Int8Array(bytes).reduce((a, b) => a + b, sum) >>> 0),
  ],
  ['never restarts the sum', 'checksum/afresh', { actions: { startSum: () => undefined } }],
  ['waits a minute', 'timeout/idle', { delays: { deadline: 60_000 } }],
  ['waits 40 s', 'timeout/photo', { delays: { deadline: 40_000 } }],
])('a server that %s fails %s', async (_, id, bug) => {
  expect(await failedChecks(planted(bug), { only: [id] })).toMatchObject([{ id }]);
});

const bots = ['dusty', 'impostor', 'babbler', 'sleeper'].map((bot) => ({ bot }));
const scenario = { settings: { photos: 1, photoBytes: 300 }, bots };

test.each([
  ['no-other-file', anyChecksum],
  ['stored-whole', mishearing('data', ({ bytes }) => ({ bytes: Buffer.from(bytes).reverse() }))],
  [
    'stored-whole',
    { actions: { keep: enqueueActions(({ enqueue }) => enqueue.raise({ type: 'stored' })) } },
  ],
  ['right-reply', deafToJunk],
  ['earned-reply', admitting(() => true)],
  ['time-out', { delays: { deadline: 45_001 } }],
  ['time-out', { delays: { deadline: 44_999 } }],
])('a planted bug breaks %s', async (invariant, bug) => {
  const { violations } = await simulate(planted(bug), scenario);
  expect(violations.map((violation) => violation.invariant)).toContain(invariant);
});

test('a bug that needs a split read shows only on a bad network, and shrinks', async () => {
  const rovers = { settings: { photos: 0 }, bots: [{ bot: 'rover', count: 2 }] };
  expect(await failures(planted(perRead), rovers, 5, { net: 'lan' })).toEqual([]);
  const [first] = await failures(planted(perRead), rovers, 5);
  expect(first).toMatchObject({ invariant: 'right-reply' });
  const loaded = await load(planted(perRead), rovers, { net: 'hostile' });
  expect((await shrink(loaded, first.seed, first.invariant)).faults).toBeLessThanOrEqual(3);
});
