import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/ivcm/index.js';
import { bodiesOf } from '../../../src/worlds/ivcm/codec/index.js';
import { open } from '../../../src/worlds/ivcm/server/index.js';
import { failedChecks, failures, onSockets, simulate } from '../../support/runs.js';
import { around, broken, faultsNeeded, named, notes, planted } from '../engines/mesh/planting.js';

const line = {
  settings: { topology: 'line', messages: 1 },
  bots: named('courier', 'relay', 'chatter'),
  limit: '4s',
};
const bad = (sabotage) => planted(worldModule, open, sabotage);

const BUGS = {
  leaks: (node) =>
    around(node, 'send', (send, post) => {
      if (post.kind === 'text') node.transmit(post.to, [...bodiesOf('text', post.bytes)][0]);
      send(post);
    }),
  keepsHops: (node) =>
    around(node, 'hear', (hear, message, from) =>
      hear({ ...message, hops: message.hops + 1 }, from),
    ),
  ignoresRst: (node) => (node.forget = () => undefined),
  neverForgets: (node) => (node.state.lose = () => undefined),
  acksKeepAlives: (node) =>
    around(node, 'take', (take, packet, from) => {
      if (packet.type === 'keepAlive') node.transmit(packet.source, { type: 'ack', sequence: 0 });
      take(packet, from);
    }),
};

test('the scenario repeats by seed, keys and all', async () => {
  const [first, second] = [
    await simulate(worldModule, 'ivcm'),
    await simulate(worldModule, 'ivcm'),
  ];
  expect(first).toMatchObject({ violations: [], digest: second.digest, outcome: { files: 1 } });
});

test('the invariants hold on a hostile network', async () => {
  expect(await failures(worldModule, 'ivcm', 2)).toEqual([]);
});

test('the same machines run over sockets', async () => {
  const scenario = {
    settings: { topology: 'line', pause: '300ms', messages: 1 },
    bots: named('courier', 'chatter', 'chatter'),
  };
  expect(await onSockets(worldModule, scenario)).toMatchObject({
    violations: [],
    outcome: { acknowledged: 3, files: 1 },
  });
});

test('two nodes that choose a session key at the same moment still understand each other', async () => {
  const { violations, outcome } = await simulate(worldModule, {
    settings: { pause: 0 },
    bots: named('chatter', 'chatter'),
    net: 'ideal',
  });
  expect([violations, outcome.acknowledged]).toEqual([[], 6]);
});

test('RST tells the far nodes too', async () => {
  const { entries } = await simulate(worldModule, {
    ...line,
    bots: named('relay', 'relay', 'relay'),
    faults: [{ at: '2s', stop: 'c' }],
  });
  const losses = notes(entries, 'routes').filter(({ lost }) => lost.length > 0);
  expect(
    losses
      .filter(({ t }) => t < 2010)
      .map(({ host }) => host)
      .sort(),
  ).toEqual(['a', 'b']);
});

test('a late copy spoils a file that is then acknowledged', async () => {
  expect(await broken(worldModule, 'flaws/ivcm-late-duplicate')).toEqual([
    'intact',
    'acknowledged-arrived',
  ]);
});

test.each([
  ['leaks', 'no-plain-text'],
  ['keepsHops', 'no-circling'],
])('a node that %s breaks %s', async (bug, invariant) => {
  expect(await broken(bad(BUGS[bug]), line)).toContain(invariant);
});

test.each([
  ['keepsHops', 'forward/hop-count'],
  ['ignoresRst', 'rst/leaves'],
  ['neverForgets', 'keep-alive/timeout'],
  ['acksKeepAlives', 'keep-alive/unanswered'],
])('a node that %s fails %s', async (bug, id) => {
  expect(await failedChecks(bad(BUGS[bug]), { only: [id] })).toMatchObject([{ id }]);
});

test('a node that takes giving up for success shows only on a bad network', async () => {
  const hopeful = bad((node) => around(node, 'settle', (settle, post) => settle(post)));
  const scenario = {
    settings: { pause: '1s', messages: 20 },
    bots: named('chatter', 'relay'),
    limit: '1m',
  };
  expect(await failures(hopeful, scenario, 2, { net: 'lan' })).toEqual([]);
  const [failure] = await failures(hopeful, scenario, 12);
  expect(failure.invariant).toBe('acknowledged-arrived');
  // Three tries, and three more where the session begins again with the public keys.
  expect(await faultsNeeded(hopeful, scenario, failure)).toBeLessThanOrEqual(6);
});
