import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/nmp/index.js';
import { open } from '../../../src/worlds/nmp/server/index.js';
import { brokenIn, firstViolation } from '../../support/partial-journals.js';
import { simulate } from '../../support/runs.js';
import { around, brokenByBytes, named, planted } from '../engines/mesh/planting.js';

const line = {
  settings: { topology: 'line', messages: 6, pause: '400ms' },
  bots: named('chatter', 'relay', 'relay'),
  limit: '5s',
};
const bad = (sabotage) => planted(worldModule, open, sabotage);
/** Changes the packets of a type as they leave. Those changed to nothing are lost. */
const sending = (type, change) => (node) =>
  around(node, 'dial', (dial, packet, ...rest) => {
    const changed = packet.type === type ? change(packet, node) : packet;
    if (changed) dial(changed, ...rest);
  });
const relaying = (change) =>
  sending('text', (text, { id }) => (text.sender === id ? text : change(text)));

test('a run holds with no notes, and with only one node in the journal', async () => {
  expect(await brokenByBytes(worldModule, 'nmp-stress')).toEqual([]);
  expect(await brokenIn(worldModule, line, ({ host }) => host === 'b')).toEqual([]);
});

test.each([
  ['never answers', 'answers', sending('ack', () => undefined)],
  ['answers another id', 'acknowledged-arrived', sending('ack', (ack) => ({ ...ack, id: 7 }))],
  ['writes a wrong checksum', 'wire-format', sending('text', (text) => ({ ...text, checksum: 1 }))],
  ['passes nothing on', 'forwarding', relaying(() => undefined)],
  ['changes what it passes on', 'intact', relaying((text) => ({ ...text, size: 99 }))],
  [
    'has no horizon',
    'split-horizon',
    (node) => around(node.table, 'vectorFor', (vectorFor) => vectorFor('nobody')),
  ],
  [
    'tells of no other user',
    'true-tables',
    sending('routing', (table) => ({ ...table, routes: table.routes.slice(0, 1) })),
  ],
  [
    'stops sending tables',
    'timers',
    sending(
      'routing',
      (table, { host }) => (host.name !== 'b' || host.clock.now() < 1500) && table,
    ),
  ],
])('the bytes show that a node %s', async (_, invariant, bug) => {
  expect(await brokenByBytes(bad(bug), line)).toContain(invariant);
});

test('the stress scenario finds a node that refuses with the wrong code', async () => {
  const vague = bad(sending('nack', (nack) => ({ ...nack, code: 5 })));
  expect(await firstViolation(vague, 'nmp-stress')).toMatchObject({ invariant: 'answers' });
});

test('a handshake that never ends does not keep tables from a neighbour', async () => {
  const { violations, outcome } = await simulate(worldModule, {
    bots: [
      { bot: 'relay', name: 'a' },
      { bot: 'chatter', name: 'b', settings: { messages: 1, pause: '12s' } },
    ],
    net: { latency: '50ms' },
    faults: [
      { at: '70ms', partition: ['a', 'b'], for: '1s' },
      { at: '200ms', crash: 'b', for: '100ms' },
    ],
    limit: '20s',
  });
  expect([violations, outcome.acknowledged]).toEqual([[], 1]);
});

test('a newcomer that nobody takes breaks progress', async () => {
  const closed = bad((node) =>
    around(node, 'admit', (admit, to) => node.host.clock.now() < 22_000 && admit(to)),
  );
  const scenario = { bots: named('chatter'), net: 'hostile', limit: '50s' };
  const { violations } = await simulate(closed, scenario);
  expect(violations.map(({ invariant }) => invariant)).toContain('progress');
});
