import { of } from 'rxjs';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { worldModule } from '../../../src/bots/vk-rpc/index.js';
import { RunMonitor } from '../../../src/lab/run/monitor.js';
import { planRun, runInfoOf } from '../../../src/lab/scenario/plan.js';
import { shrink } from '../../../src/lab/sweep/shrink.js';
import { Packer, Unpacker } from '../../../src/worlds/vk-rpc/codec/tcp/framing.js';
import { Ige } from '../../../src/worlds/vk-rpc/codec/udp/ige.js';
import { RpcClient } from '../../../src/worlds/vk-rpc/server/client.js';
import { engine } from '../../../src/worlds/vk-rpc/server/engine.js';
import { server, serverWith } from '../../../src/worlds/vk-rpc/server/index.js';
import { Memory } from '../../../src/worlds/vk-rpc/server/memory.js';
import { session } from '../../../src/worlds/vk-rpc/server/session.js';
import { udpLink } from '../../../src/worlds/vk-rpc/server/udp/link.js';
import { ReceiveWindow } from '../../../src/worlds/vk-rpc/server/udp/receive-window.js';
import { failedChecks, failures, load, simulate, withServer } from '../../support/runs.js';
import { SIDE_BY_SIDE, TCP, UDP } from './support.js';

afterEach(() => vi.restoreAllMocks());

const nothing = () => undefined;
const provided = (parts) =>
  withServer(worldModule, serverWith({ machine: session.provide(parts) }));

/** Puts a bug into a class until the test ends. `bug` is also handed the sound method. */
function patched(Class, method, bug) {
  const sound = Class.prototype[method];
  vi.spyOn(Class.prototype, method).mockImplementation(function (...args) {
    return bug.call(this, sound.bind(this), ...args);
  });
  return worldModule;
}

/** It takes a part that it has had before for a new message. */
const forgetful = () =>
  patched(ReceiveWindow, 'take', function (take, part) {
    const isWhole = part.prevParts + part.nextParts === 0;
    return part.seq < this.prefix && isWhole ? void this.ready.push(part.bytes) : take(part);
  });

/** Takes an action out of the UDP link until the test ends. */
function without(action) {
  const { actions } = udpLink.implementations;
  const sound = actions[action];
  actions[action] = nothing;
  onTestFinished(() => void (actions[action] = sound));
  return worldModule;
}

function stale(scheduler) {
  const service = engine(scheduler);
  let first;
  return (request) => (first ??= service(request));
}

const echoes = { bots: [{ bot: 'echo', count: 2 }] };
const restart = { bots: [{ bot: 'mixed' }], faults: [{ at: '50ms', stop: 'server', for: '50ms' }] };
const large = { memory: 8192, size: 5000, calls: 2 };

test.each([
  [
    'own-answer',
    'gives everyone the first answer',
    {},
    echoes,
    () => withServer(worldModule, serverWith({ engineOn: stale })),
  ],
  [
    'ends-once',
    'ends a call twice',
    { timeout: '1ms' },
    echoes,
    () => patched(RpcClient, 'settle', (settle, ...args) => (settle(...args), settle(...args))),
  ],
  [
    'none-lost',
    'stops without draining',
    {},
    restart,
    () => withServer(worldModule, { start: (...args) => void server.start(...args) }),
  ],
  [
    'none-lost',
    'never says that it is leaving',
    { calls: 130, inFlight: 1 },
    restart,
    () => provided({ actions: { wantFin: nothing } }),
  ],
  [
    'memory-limit',
    'reads every packet at once',
    large,
    SIDE_BY_SIDE,
    () => patched(Memory, 'hold', () => of(true)),
  ],
  [
    'memory-limit',
    'takes every part',
    { ...UDP, ...large },
    { ...echoes, net: 'lossy' },
    () => patched(Memory, 'reserve', () => true),
  ],
  [
    'runs-once',
    'runs a copy again',
    UDP,
    { ...echoes, net: { latency: '30ms', duplicate: 1 } },
    forgetful,
  ],
  [
    'no-plain-text',
    'forgets its cipher',
    TCP,
    echoes,
    () => (patched(Packer, 'encryptWith', nothing), patched(Unpacker, 'decryptWith', nothing)),
  ],
  [
    'no-plain-text',
    'seals nothing',
    UDP,
    echoes,
    () => ['encrypt', 'decrypt'].map((way) => patched(Ige, way, (_, bytes) => bytes))[0],
  ],
])('%s is broken by a host that %s', async (invariant, _, settings, scenario, plant) => {
  const { violations } = await simulate(plant(), {
    ...scenario,
    settings: { calls: 4, ...settings },
  });
  expect(violations.map((violation) => violation.invariant)).toContain(invariant);
});

test.each([
  [
    'takes query id 0',
    'rpc/zero-query-id',
    {},
    () => provided({ guards: { zeroId: () => false } }),
  ],
  [
    'ignores cancellations',
    'long-poll/cancelled',
    {},
    () => provided({ actions: { cancel: nothing } }),
  ],
  [
    'keeps polls at a shutdown',
    'long-poll/finished',
    UDP,
    () => provided({ actions: { endLongPolls: nothing } }),
  ],
  [
    'checks no header',
    'tcp/wrong-sequence-number',
    {},
    () => patched(Unpacker, 'ruleBrokenBy', nothing),
  ],
  ['never asks for a gap', 'udp/gap', UDP, () => without('requestGaps')],
  ['never resends', 'udp/resend', UDP, () => without('resend')],
  ['runs a copy again', 'udp/duplicate', UDP, forgetful],
])('a server that %s fails %s', async (_, id, settings, plant) => {
  expect(await failedChecks(plant(), { only: [id], settings })).toMatchObject([{ id }]);
});

test('a bug that needs a second copy of a datagram shows only on a bad network', async () => {
  const scenario = { settings: { ...UDP, calls: 3 }, bots: [{ bot: 'echo' }] };
  const planted = forgetful();
  expect(await failures(planted, scenario, 3, { net: 'lan' })).toEqual([]);
  const [{ seed, invariant }] = await failures(planted, scenario, 6);
  const hostile = await load(planted, scenario, { net: 'hostile' });
  expect((await shrink(hostile, seed, invariant)).faults).toBeLessThanOrEqual(3);
});

/** The invariants that a run breaks, for somebody who sees its bytes and none of its notes. */
async function brokenByBytes(planted, settings) {
  const scenario = { bots: [{ bot: 'mixed', count: 2 }], settings: { calls: 6, ...settings } };
  const plan = planRun(await load(planted, scenario), 1);
  const monitor = new RunMonitor(plan, runInfoOf(plan, false));
  const { entries } = await simulate(planted, scenario);
  for (const entry of entries) if (!['note', 'heard'].includes(entry.type)) monitor.see(entry);
  return [...new Set(monitor.violations.map(({ invariant }) => invariant))];
}

test.each([
  ['plain TCP', {}],
  ['version 0', { ...TCP, version: 0 }],
  ['version 1', { ...TCP, version: 1 }],
  ['UDP', UDP],
])('the bytes of %s alone tell a sound server from a stale one', async (_, settings) => {
  expect(await brokenByBytes(worldModule, settings)).toEqual([]);
  const planted = withServer(worldModule, serverWith({ engineOn: stale }));
  expect(await brokenByBytes(planted, settings)).toEqual(['own-answer']);
});

test('a mistake in the cipher that both ends share is found', async () => {
  const zeroed = (use, { key }) => use({ key, iv: Buffer.alloc(16) });
  patched(Packer, 'encryptWith', zeroed);
  const planted = patched(Unpacker, 'decryptWith', zeroed);
  expect(await brokenByBytes(planted, { ...TCP, version: 1 })).toEqual(['wire-format']);
});
