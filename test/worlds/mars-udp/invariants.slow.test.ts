import { expect, test } from 'vitest';
import { assign } from 'xstate';
import { worldModule } from '../../../src/bots/mars-udp/index.js';
import { Simulation } from '../../../src/lab/run/simulation.js';
import { planRun, runInfoOf } from '../../../src/lab/scenario/plan.js';
import { sender } from '../../../src/worlds/mars-udp/server/sender.js';
import { load } from '../../support/runs.js';
import { planted, saying, wideWindow } from './planting.js';

function run(loaded, seed) {
  const plan = planRun(loaded, seed);
  const simulation = new Simulation(plan);
  const entries = [];
  simulation.run.entry$.subscribe((entry) => entries.push(entry));
  const broken = simulation.finish().violations.map(({ invariant }) => invariant);
  return { runInfo: runInfoOf(plan, false), entries, broken };
}

/** The invariants that break when only the traffic of some hosts is seen, as bytes. */
function brokenOnWire({ runInfo, entries }, isSeen = () => true) {
  const broken = [];
  const checker = worldModule.world.invariants(
    runInfo,
    (invariant) => broken.push(invariant),
    () => {},
  );
  for (const { message, ...entry } of entries) {
    if (['start', 'stop', 'read', 'sent'].includes(entry.type) && isSeen(entry.host))
      checker.see(entry);
  }
  checker.end(entries.at(-1).t);
  return broken;
}

test('a sound run raises no alarm without its notes, or with one side out of sight', async () => {
  const loaded = await load(worldModule, 'mars-udp-stress');
  for (const seed of [1, 2]) {
    const sound = run(loaded, seed);
    expect(sound.broken).toEqual([]);
    expect(brokenOnWire(sound)).toEqual([]);
    expect(brokenOnWire(sound, (host) => host === 'server')).toEqual([]);
    expect(brokenOnWire(sound, (host) => host !== 'server')).toEqual([]);
  }
});

const guards = (guards) => ({ sending: { guards } });
const { ackIs, thirdRepeat } = sender.implementations.guards;
const neverWraps = {
  sending: {
    actions: { slide: assign(({ event }) => ({ acked: event.ack, sends: 1, repeats: 1 })) },
  },
};

test.each([
  ['gives up at its first time-out', 'rst-has-cause', guards({ exhausted: () => true })],
  [
    'gives up after 19 sends',
    'rst-has-cause',
    guards({ exhausted: ({ context }) => context.sends >= 19 }),
  ],
  ['has a window of nine packets', 'window', wideWindow],
  ['does not resend after three equal acks', 'resend', guards({ thirdRepeat: () => false })],
  [
    'resends after two equal acks',
    'resend',
    guards({
      thirdRepeat: ({ context, event }) =>
        thirdRepeat({ context: { ...context, repeats: context.repeats + 1 }, event }),
    }),
  ],
  ['waits 120 ms', 'resend', { sending: { delays: { timeout: 120 } } }],
  ['waits 80 ms', 'resend', { sending: { delays: { timeout: 80 } } }],
  ['loses count when the numbers wrap', 'window', neverWraps],
  [
    'takes any ack',
    'wrong-gets-rst',
    guards({ ackIs: (args, meaning) => meaning !== 'impossible' && ackIs(args, meaning) }),
  ],
  ['answers a FIN with ack 0', 'acknowledges', saying('fin', (packet) => ({ ...packet, ack: 0 }))],
  [
    'garbles a packet',
    'identical',
    saying('data', (packet) => ({ ...packet, data: packet.data.toReversed() })),
  ],
])('the bytes of a few hostile seeds show a probe that %s', async (_, invariant, bug) => {
  const loaded = await load(planted(bug), 'mars-udp-stress');
  const seeds = Array.from({ length: 20 }, (_, n) => n + 1);
  const mayWrap = (seed) => planRun(loaded, seed).settings.fileBytes > 2 ** 16;
  const shows = (seed) => brokenOnWire(run(loaded, seed)).includes(invariant);
  expect(seeds.filter((seed) => bug !== neverWraps || mayWrap(seed)).some(shows)).toBe(true);
});

const waits = (delays) => ({ receiving: { delays } });
const forgets = { sending: { actions: { rememberPartial: assign({}) } } };

test.each([
  ['never repeats its last ack', 'own-choices', waits({ reminder: 1e9 })],
  ['keeps an upload half-open for 2.05 s', 'own-choices', waits({ halfOpen: 2050 })],
  ['waits 4 s for progress', 'rst-has-cause', waits({ stall: 4000 })],
  ['resets at the late copy of an ack for a part of a packet', 'rst-has-cause', forgets],
])('a probe that %s breaks %s only if it has promised otherwise', async (_, invariant, bug) => {
  const promising = await load(planted({ ...bug, promises: true }), 'mars-udp-stress');
  const seeds = Array.from({ length: 20 }, (_, n) => n + 1);
  const seed = seeds.find((each) => run(promising, each).broken.includes(invariant));
  expect(seed).toBeDefined();
  expect(run(await load(planted(bug), 'mars-udp-stress'), seed).broken).toEqual([]);
});

test('a station is judged from its own end alone', async () => {
  const sound = run(await load(worldModule, 'mars-udp', { settings: { fileBytes: 3000 } }), 1);
  const without = (host, type) => {
    const isLeftOut = (entry) =>
      entry.type === 'sent' && entry.host === host && entry.message.type === type;
    const entries = sound.entries.filter((entry) => !isLeftOut(entry));
    return brokenOnWire({ ...sound, entries }, (name) => name === host);
  };
  expect(without('station-1', 'ack')).toContain('acknowledges');
  expect(without('station-1', 'fin')).toContain('acknowledges');
  expect(without('uploader-1', 'fin')).toContain('window');
});
