import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/ivcm/index.js';
import { open } from '../../../src/worlds/ivcm/server/index.js';
import { firstViolation } from '../../support/partial-journals.js';
import { around, brokenByBytes, named, planted } from '../engines/mesh/planting.js';

const line = {
  settings: { topology: 'line', fileSize: 200 },
  bots: named('courier', 'relay', 'relay', 'relay'),
  limit: '7s',
};
const bad = (sabotage) => planted(worldModule, open, sabotage);
/** Puts the packets that `change` gives in the place of those of one type or kind. */
const making = (kind, change) => (node) =>
  around(node, 'transmit', (transmit, to, body, address) => {
    const bodies = (body.kind ?? body.type) === kind ? change(body) : [body];
    for (const each of bodies) transmit(to, each, address);
  });

test('a run holds with no notes', async () => {
  expect(await brokenByBytes(worldModule, 'ivcm-stress')).toEqual([]);
});

test.each([
  ['acknowledges twice', 'acknowledged-arrived', making('ack', (ack) => [ack, ack])],
  [
    'does not wait for an ACK',
    'stop-and-wait',
    making('file', (part) => [part, { ...part, sequence: 1 - part.sequence }]),
  ],
  [
    'does not pad',
    'envelope',
    making('file', (part) => [{ ...part, payload: part.payload.subarray(1) }]),
  ],
  [
    'does not encrypt',
    'no-plain-text',
    making('file', (part) => [{ ...part, payload: Buffer.alloc(80, 'x') }]),
  ],
  [
    'lets a KeepAlive travel',
    'wire-format',
    making('keepAlive', (body) => [{ ...body, hops: 15 }]),
  ],
  [
    'counts a hop twice',
    'true-tables',
    (node) =>
      around(node, 'learn', (learn, from, table) =>
        learn(
          from,
          table.map(({ to, distance }) => ({ to, distance: distance + 1 })),
        ),
      ),
  ],
])('the bytes show that a node %s', async (_, invariant, bug) => {
  expect(await brokenByBytes(bad(bug), line)).toContain(invariant);
});

test('the stress scenario finds a node that acknowledges with one sequence bit', async () => {
  const stuck = bad(making('ack', (ack) => [{ ...ack, sequence: 0 }]));
  expect(await firstViolation(stuck, 'ivcm-stress')).toMatchObject({
    invariant: 'acknowledged-arrived',
  });
});

test('with a keyring no newcomer is tried, and the run says why', () => {
  expect(worldModule.latecomers({ keyring: [] })).toMatch(/key of its own/);
});
