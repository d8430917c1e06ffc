import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/p2p-cp/index.js';
import { join } from '../../../src/worlds/p2p-cp/checks/client.js';
import { open } from '../../../src/worlds/p2p-cp/server/index.js';
import { firstViolation } from '../../support/partial-journals.js';
import { converse } from '../../support/runs.js';
import { around, broken, brokenByBytes, named, planted } from '../engines/mesh/planting.js';

/** A file of 16 chunks crosses a relay, and one of them is lost. */
const line = {
  settings: { topology: 'line' },
  bots: named('courier', 'relay', 'relay'),
  faults: [{ link: ['a', 'b'], packet: 12, drop: true }],
  limit: '12s',
};
const bad = (sabotage) => planted(worldModule, open, sabotage);
/** Puts the packets that `change` gives in the place of those that a node makes. */
const making = (change) => (node) =>
  around(node, 'originate', (originate, to, part) => {
    for (const each of change(part)) originate(to, each);
  });
const without = (type) => making((part) => (part.type === type ? [] : [part]));
const ignoring = (type) => (node) =>
  around(
    node,
    'hear',
    (hear, message, from) =>
      (message.type === type && message.destination === node.id) || hear(message, from),
  );

test('a run holds with no notes', async () => {
  expect(await brokenByBytes(worldModule, 'p2p-cp-stress')).toEqual([]);
  expect(await brokenByBytes(worldModule, line)).toEqual([]);
});

test.each([
  ['never acknowledges', 'answers', without('ack')],
  ['ignores a NO_ACK', 'resends', ignoring('noAck')],
  ['sends all twice', 'resends', making((part) => (part.data ? [part, part] : [part]))],
  [
    'acknowledges half a frame',
    'acknowledged-arrived',
    making((part) => [part.type === 'noAck' ? { type: 'ack', sequence: part.of } : part]),
  ],
  [
    'asks for what it has',
    'answers',
    making((part) => [part.missing ? { ...part, missing: [0, ...part.missing] } : part]),
  ],
  [
    'stores other bytes',
    'intact',
    (node) =>
      around(node.receiver, 'take', (take, packet) =>
        take({ ...packet, data: packet.data.subarray(1) }),
      ),
  ],
  [
    'sends no heartbeats',
    'timers',
    (node) => around(node, 'tell', (tell, to, body) => body.type === 'heartbeat' || tell(to, body)),
  ],
])('the bytes show that a node %s', async (_, invariant, bug) => {
  expect(await brokenByBytes(bad(bug), line)).toContain(invariant);
});

test('the stress scenario finds a sender that never resends, once its neighbour restarts', async () => {
  const sent = new Set();
  const isNew = ({ sequence }) => !sent.has(sequence) && sent.add(sequence);
  const hasty = bad(making((part) => (part.type !== 'msg' || isNew(part) ? [part] : [])));
  expect(await firstViolation(hasty, 'p2p-cp-stress')).toMatchObject({ invariant: 'recovery' });
});

test('a copy is passed on, unless its TTL is so low that it may be going round a loop', () =>
  converse(worldModule, function* (context) {
    const from = yield* join(context);
    const to = yield* from.other();
    const message = { type: 'msg', destination: to.id, data: Buffer.from('again') };
    for (const ttl of [60, 60, 40, 40]) from.send({ ...message, ttl });
    for (const ttl of [59, 59, 39]) yield* to.expect('the MSG', (packet) => packet.ttl === ttl);
    yield* to.expectNo('copy', ({ type }) => type === 'msg');
  }));

test('a tester that sends two files from one port gives each its own number', async () => {
  expect(await broken(worldModule, 'p2p-cp-stress', { seed: 523, net: 'hostile' })).toEqual([]);
});
