import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/p2p-cp/index.js';
import { open } from '../../../src/worlds/p2p-cp/server/index.js';
import { failedChecks, failures, onSockets, simulate } from '../../support/runs.js';
import { around, broken, faultsNeeded, named, planted } from '../engines/mesh/planting.js';

const line = {
  settings: { topology: 'line', messages: 8, pause: '2s' },
  bots: named('chatter', 'relay', 'relay'),
  limit: '18s',
};
const crash = { ...line, faults: [{ at: '1s', crash: 'c' }], limit: '15s' };
const bad = (sabotage) => planted(worldModule, open, sabotage);

const BUGS = {
  keepsTtl: (node) => (node.relay = node.route),
  keepsRoutes: (node) => (node.table.lose = () => undefined),
  countsTwice: (node) =>
    around(node, 'learn', (learn, from, adverts) =>
      learn(
        from,
        adverts.map(({ to, distance }) => ({ to, distance: distance + 1 })),
      ),
    ),
  garbles: (node) =>
    around(node, 'relay', (relay, packet) =>
      relay({ ...packet, ...(packet.data && { data: Buffer.from('oops') }) }),
    ),
  dropsMail: (node) => (node.receive = () => undefined),
  neverAcks: (node) =>
    around(node, 'originate', (originate, to, part) => part.type === 'ack' || originate(to, part)),
  hasNoHistory: (node) =>
    around(node.receiver, 'take', (take, packet) => (take(packet), node.receiver.history.clear())),
};

test('the scenario repeats by seed, and delivers through a cut and a crash', async () => {
  const [first, second] = [
    await simulate(worldModule, 'p2p-cp'),
    await simulate(worldModule, 'p2p-cp'),
  ];
  expect(first).toMatchObject({ violations: [], digest: second.digest, outcome: { files: 1 } });
  expect(first.outcome.acknowledged).toBeGreaterThan(30);
});

test('the invariants hold on a hostile network', async () => {
  expect(await failures(worldModule, 'p2p-cp', 3)).toEqual([]);
});

test('the same machines run over sockets', async () => {
  const scenario = {
    settings: { topology: 'line', pause: '300ms', messages: 2 },
    bots: named('courier', 'chatter', 'chatter'),
  };
  expect(await onSockets(worldModule, scenario)).toMatchObject({
    violations: [],
    outcome: { acknowledged: 5, files: 1 },
  });
});

test.each([
  ['keepsTtl', 'no-circling', line],
  ['keepsRoutes', 'no-dead-route', crash],
  ['countsTwice', 'shortest-routes', line],
  ['garbles', 'intact', line],
  ['dropsMail', 'acknowledged-arrived', line],
  ['neverAcks', 'delivery', { ...line, limit: '30s' }],
])('a node that %s breaks %s', async (bug, invariant, scenario) => {
  expect(await broken(bad(BUGS[bug]), scenario)).toContain(invariant);
});

test.each([
  ['keepsTtl', 'forward/ttl'],
  ['keepsTtl', 'forward/expired'],
  ['keepsRoutes', 'goodbye/withdrawn'],
  ['keepsRoutes', 'heartbeat/dead'],
  ['countsTwice', 'routing/follows-next-hop'],
  ['neverAcks', 'file/frames'],
])('a node that %s fails %s', async (bug, id) => {
  expect(await failedChecks(bad(BUGS[bug]), { only: [id] })).toMatchObject([{ id }]);
});

test('a node with no history delivers twice only on a bad network, and a few faults show it', async () => {
  const forgetful = bad(BUGS.hasNoHistory);
  const scenario = { settings: { pause: '100ms' }, bots: named('chatter', 'chatter'), limit: '8s' };
  expect(await failures(forgetful, scenario, 3, { net: 'lan' })).toEqual([]);
  const [failure] = await failures(forgetful, scenario, 5);
  expect(failure.invariant).toBe('at-most-once');
  expect(await faultsNeeded(forgetful, scenario, failure)).toBeLessThanOrEqual(3);
});
