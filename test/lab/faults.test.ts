// Every written fault is applied, or gets a warning that names it.
import { expect, test } from 'vitest';
import { worldModule as marsUdp } from '../../src/bots/mars-udp/index.js';
import { worldModule as psi } from '../../src/bots/psi/index.js';
import { planRun, runInfoOf } from '../../src/lab/scenario/plan.js';
import { load, onSockets, simulate } from '../support/runs.js';

const bots = [{ bot: 'sound', name: 'a' }];
const run = (faults, more = {}) => simulate(psi, { bots, faults, minimum: '20s', ...more });
const timesOf = ({ entries }, ...types) =>
  entries
    .filter(({ type, host }) => types.includes(type) && host !== 'a')
    .map(({ type, t }) => `${type} ${t / 1000}`);

test('a heal ends its partition, whichever side it names first', async () => {
  const result = await run([
    { at: '1s', partition: ['a', 'server'] },
    { at: '2s', heal: ['server', 'a'] },
  ]);
  expect([timesOf(result, 'partition', 'heal'), result.warnings]).toEqual([
    ['partition 1', 'heal 2'],
    [],
  ]);
});

test('a partition that was healed early does not end a later one', async () => {
  const result = await run([
    { at: '1s', partition: ['a', 'server'], for: '5s' },
    { at: '2s', heal: ['a', 'server'] },
    { at: '3s', partition: ['a', 'server'], for: '9s' },
  ]);
  expect(timesOf(result, 'partition', 'heal')).toEqual([
    'partition 1',
    'heal 2',
    'partition 3',
    'heal 12',
  ]);
});

test('a host stays down until the last of its outages is over', async () => {
  const result = await run([
    { at: '1s', crash: 'server', for: '10s' },
    { at: '2s', stop: 'server', for: '1s' },
  ]);
  expect(timesOf(result, 'start', 'stop')).toEqual(['start 0', 'stop 1', 'start 11']);
});

test.each([
  [{ at: '1s', for: '5s' }, [6000]],
  [{ at: '1s', for: '1s' }, [3000]],
  [{ at: '1s' }, []],
])('a bot that is due at 3 s and crashes %j starts at %j', async (fault, times) => {
  const { entries } = await run([{ ...fault, crash: 'a' }], { bots: [{ ...bots[0], at: '3s' }] });
  expect(
    entries.filter(({ type, host }) => type === 'start' && host === 'a').map(({ t }) => t),
  ).toEqual(times);
});

const packet = { link: ['a', 'server'], packet: 1 };
test.each([
  [{ at: '1s', heal: ['a', 'server'] }, '(heal a, server) found no such partition to heal'],
  [{ at: '1m', crash: 'a' }, '(crash a) was due after the run had ended'],
  [
    { ...packet, corrupt: 3 },
    '(packet 1 from a to server) did not corrupt: it does nothing to TCP',
  ],
  [
    { ...packet, split: [99] },
    '(packet 1 from a to server) did not split: no such packet was sent, or it was too short',
  ],
  [
    { ...packet, packet: 999, drop: true },
    '(packet 999 from a to server) did not drop: no such packet was sent, or it was too short',
  ],
])('%j gets a warning', async (fault, warning) => {
  expect((await run([fault])).warnings).toEqual([`fault 1 ${warning}`]);
});

test('so does a condition that the transport does not have, or that sockets cannot apply', async () => {
  const settings = { fileBytes: 100 };
  const udp = await simulate(marsUdp, {
    settings,
    bots: [{ bot: 'station' }],
    net: { split: 0.5 },
  });
  expect(udp.warnings).toEqual(['net.split does nothing to UDP, which this world uses']);
  expect((await run([], { net: { corrupt: 0.5 } })).warnings).toEqual([
    'net.corrupt does nothing to TCP, which this world uses',
  ]);
  const real = await onSockets(psi, { bots, net: 'lossy', faults: [{ ...packet, drop: true }] });
  expect(real.warnings).toEqual([
    'net is not applied on real sockets: put `botworlds proxy` between them',
    'fault 1 (packet 1 from a to server) is not applied on real sockets',
  ]);
});

test.each([
  [[{ at: '1s', partition: ['a'] }], Infinity],
  [
    [
      { at: '1s', partition: ['a'] },
      { at: '4s', heal: ['a'] },
    ],
    4000,
  ],
  [[{ at: '1s', crash: 'server' }], Infinity],
  [[{ at: '1s', crash: 'server', for: '2s' }], 3000],
  [[{ at: '1s', crash: 'a' }], 1000],
])('with %j the network is calm from %d ms', async (faults, calmMs) => {
  expect(runInfoOf(planRun(await load(psi, { bots, faults }), 1), false).calmMs).toBe(calmMs);
});

test('a transfer that fails under a lasting partition breaks nothing, and achieves nothing', async () => {
  const faults = [{ at: '0s', partition: ['server'] }];
  expect(await simulate(marsUdp, { bots: [{ bot: 'station', at: '1s' }], faults })).toMatchObject({
    violations: [],
    warnings: ['no bot achieved anything'],
  });
});
