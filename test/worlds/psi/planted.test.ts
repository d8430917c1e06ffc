import { filter, map, pipe } from 'rxjs';
import { expect, test } from 'vitest';
import { assign, emit } from 'xstate';
import { worldModule } from '../../../src/bots/psi/index.js';
import { serverCodec } from '../../../src/worlds/psi/codec.js';
import { PILOTS } from '../../../src/worlds/psi/rules/pilots.js';
import { serverWith } from '../../../src/worlds/psi/server/index.js';
import { session } from '../../../src/worlds/psi/server/session.js';
import { failedChecks, failures, simulate, withServer } from '../../support/runs.js';

function planted({ decode = serverCodec.decode, pilot = PILOTS.forecast, timeoutMs, ...provided }) {
  const parts = {
    machine: session.provide(provided),
    codec: { ...serverCodec, decode },
    timeoutMs,
  };
  return withServer(
    worldModule,
    serverWith(() => pilot, parts),
  );
}

const rewriting = (change) =>
  pipe(
    serverCodec.decode,
    map((message) => ('text' in message ? { ...message, text: change(message.text) } : message)),
  );
const perRead = pipe(
  map((read) =>
    Buffer.concat([
      Buffer.from(read.toString('latin1').split('\x07\b')[0], 'latin1'),
      Buffer.from('\x07\b'),
    ]),
  ),
  serverCodec.decode,
);

test('the sound server passes every check on 20 seeds', async () => {
  expect(await failedChecks(worldModule)).toEqual([]);
  for (let seed = 2; seed <= 20; seed++) {
    expect(await failedChecks(worldModule, { seed, only: ['random/1'] })).toEqual([]);
  }
});

test.each([
  ['takes any confirmation', 'confirmation/wrong', { guards: { wrongCode: () => false } }],
  ['has no length limits', 'name/too-long', { guards: { tooLong: () => false } }],
  [
    'refuses only at the terminator',
    'name/early-refusal',
    {
      decode: pipe(
        serverCodec.decode,
        filter(({ type }) => type !== 'partial'),
      ),
    },
  ],
  ['waits two seconds', 'timeout/name', { timeoutMs: 2000 }],
  ['waits half a second', 'timeout/key', { timeoutMs: 500 }],
  ['allows a long recharge', 'recharging/timeout', { delays: { rechargingTimeout: 8000 } }],
  ['trims messages', 'key/trailing-space', { decode: rewriting((text) => text.trim()) }],
  ['reads a name up to NUL', 'name/nul', { decode: rewriting((text) => text.split('\0')[0]) }],
  [
    'hashes characters',
    'name/utf-8',
    {
      actions: {
        keepName: assign({ name: ({ event }) => Buffer.from(event.text, 'latin1').toString() }),
      },
    },
  ],
  ['takes each read for one message', 'framing/merged', { decode: perRead }],
  [
    'ignores obstacles',
    'navigation/blocked-on-axis',
    { pilot: (bearings) => PILOTS.forecast({ ...bearings, obstacles: [] }) },
  ],
  ['picks up anywhere', 'navigation/quadrants', { guards: { underWay: () => false } }],
])('a server that %s fails %s', async (_, id, bug) => {
  expect(await failedChecks(planted(bug), { only: [id] })).toMatchObject([{ id }]);
});

test.each([
  ['pick-up-at-target', { guards: { underWay: () => false } }],
  ['right-reply', { guards: { wrongCode: () => false } }],
  ['time-out', { timeoutMs: 1001 }],
  ['time-out', { delays: { rechargingTimeout: 4999 } }],
  ['safe-trip', { pilot: () => 'move' }],
  ['no-throw', { actions: { steer: emit(() => JSON.parse('!')) } }],
])('a planted bug breaks %s', async (invariant, bug) => {
  const { violations } = await simulate(planted(bug), 'psi-firmware');
  expect(violations.map((violation) => violation.invariant)).toContain(invariant);
});

test('a bug that needs a split read shows only on a bad network', async () => {
  const bots = [{ bot: 'sound', count: 2 }];
  expect(await failures(planted({ decode: perRead }), { bots }, 5, { net: 'lan' })).toEqual([]);
  expect((await failures(planted({ decode: perRead }), { bots }, 5))[0]).toMatchObject({
    invariant: 'right-reply',
  });
});
