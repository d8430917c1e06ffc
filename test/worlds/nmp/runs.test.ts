import { tmpdir } from 'node:os';
import { filter, firstValueFrom } from 'rxjs';
import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/nmp/index.js';
import { LiveRun } from '../../../src/lab/run/live.js';
import { loadSide } from '../../../src/lab/run/online.js';
import { botAddresses } from '../../../src/lab/run/socket-environment.js';
import { planRun } from '../../../src/lab/scenario/plan.js';
import { open } from '../../../src/worlds/nmp/server/index.js';
import { failedChecks, failures, onSockets, simulate } from '../../support/runs.js';
import { atConsoles, people } from '../engines/mesh/consoles.js';
import { around, broken, faultsNeeded, named, notes, planted } from '../engines/mesh/planting.js';

const line = {
  settings: { topology: 'line', messages: 8 },
  bots: named('chatter', 'relay', 'relay'),
  limit: '11s',
};
const bad = (sabotage) => planted(worldModule, open, sabotage);
const received = (change) => (node) =>
  around(node, 'hear', (hear, message, connection) => hear(change(message), connection));

const BUGS = {
  keepsTtl: (node) =>
    around(node, 'forward', (forward, text, from) => forward({ ...text, ttl: 16 }, from)),
  trustsAnything: received((message) =>
    message.type === 'text' ? { ...message, body: '', checksum: 0 } : message,
  ),
  hasNoHorizon: (node) => around(node.table, 'vectorFor', (vectorFor) => vectorFor('nobody')),
  cutsLongTexts: received((message) =>
    message.type === 'text' ? { ...message, text: message.text.slice(0, 4) } : message,
  ),
  neverForgets: (node) => (node.state.lose = () => undefined),
};

test('the scenario repeats by seed', async () => {
  const [first, second] = [await simulate(worldModule, 'nmp'), await simulate(worldModule, 'nmp')];
  expect(first).toMatchObject({ violations: [], digest: second.digest });
  expect(first.outcome.acknowledged).toBeGreaterThan(25);
});

test('the invariants hold on a hostile network', async () => {
  expect(await failures(worldModule, 'nmp', 2)).toEqual([]);
});

test('the same machines run over sockets', async () => {
  const scenario = { settings: { pause: '50ms', messages: 2 }, bots: named('chatter', 'chatter') };
  expect(await onSockets(worldModule, scenario)).toMatchObject({
    violations: [],
    outcome: { acknowledged: 4 },
  });
});

test('without split horizon two users count to infinity, and with it they do not', async () => {
  const flaw = 'flaws/nmp-count-to-infinity';
  expect(await simulate(worldModule, flaw)).toMatchObject({
    violations: [{ invariant: 'no-dead-route' }],
    outcome: { longestRoute: 16 },
  });
  expect(await simulate(worldModule, flaw, { settings: { splitHorizon: true } })).toMatchObject({
    violations: [],
    outcome: { longestRoute: 2 },
  });
});

test('a relay whose gateway refuses the connection answers with code 5', async () => {
  const { entries } = await simulate(worldModule, {
    ...line,
    faults: [{ at: '2s', crash: 'c' }],
    settings: { ...line.settings, messages: 20, pause: '300ms' },
    limit: '5s',
  });
  expect(notes(entries, 'settled').map(({ failure }) => failure)).toContain(
    'NACK 5 (other) from 10.0.0.2',
  );
});

test.each([
  ['keepsTtl', 'no-circling'],
  ['cutsLongTexts', 'intact'],
])('a node that %s breaks %s', async (bug, invariant) => {
  expect(await broken(bad(BUGS[bug]), line)).toContain(invariant);
});

test.each([
  ['keepsTtl', 'forward/text'],
  ['trustsAnything', 'nack/crc'],
  ['hasNoHorizon', 'routing/split-horizon'],
  ['neverForgets', 'routing/timeout'],
])('a node that %s fails %s', async (bug, id) => {
  expect(await failedChecks(bad(BUGS[bug]), { only: [id] })).toMatchObject([{ id }]);
});

test('a node that resends a text delivers twice only on a bad network', async () => {
  const hasty = bad((node) =>
    around(node, 'forward', (forward, text, from) => {
      forward(text, from);
      node.host.clock.after(400, () => node.exchanges.has(text.id) && !from && forward(text));
    }),
  );
  const scenario = { settings: { pause: '200ms' }, bots: named('chatter', 'chatter'), limit: '4s' };
  expect(await failures(hasty, scenario, 3, { net: 'lan' })).toEqual([]);
  const [failure] = await failures(hasty, scenario, 5);
  expect(failure.invariant).toBe('at-most-once');
  expect(await faultsNeeded(hasty, scenario, failure)).toBeLessThanOrEqual(3);
});

test('a text in a neighbour’s name from another address is neither shown nor answered', async () => {
  const forger = bad((node) => {
    if (node.host.name !== 'c') return;
    around(node, 'headerTo', (headerTo, to) => ({
      ...headerTo(to),
      sender: node.isForging ? '10.0.0.1' : node.id,
    }));
    around(node, 'send', (send, post) => {
      node.isForging = true;
      send({ ...post, to: '10.0.0.2' });
      node.isForging = false;
    });
  });
  const { entries } = await simulate(forger, {
    settings: { topology: 'line', messages: 1, pause: '3s' },
    bots: named('relay', 'relay', 'chatter'),
    limit: '8s',
  });
  expect(notes(entries, 'received')).toEqual([]);
  expect(entries.filter(({ type }) => type === 'blame')).toMatchObject([
    { host: 'b', peer: 'c', rule: 'a node sends nothing in the name of another' },
  ]);
});

test('a restarted user acknowledges a text that comes sooner than the route back', async () => {
  const { type, wait, screen } = await atConsoles(worldModule, {
    settings: { topology: 'line' },
    bots: people('ada', 'ben', 'cleo'),
    faults: [{ at: '5100ms', crash: 'cleo', for: '100ms' }],
  });
  wait(3750);
  type('ada', '/say cleo again', 3000);
  expect(screen('ada').at(-1)).toBe('to cleo: again (acknowledged)');
});

test('a user that takes no connections holds up only the texts to itself', async () => {
  const { type, wait, screen } = await atConsoles(worldModule, {
    bots: people('ada', 'ben', 'cleo'),
    faults: [{ at: '2s', partition: ['ben'], for: '1m' }],
  });
  wait(600);
  const answers = Array.from({ length: 300 }, () => type('ada', '/say ben hello?', 0));
  expect(answers.indexOf('not sent to ben: too much is on its way already')).toBe(64);
  type('ada', '/say cleo hello');
  expect(screen('ada').at(-1)).toBe('to cleo: hello (acknowledged)');
});

test('two bots that want one loopback address each find their own', async () => {
  const plan = planRun(loadSide(worldModule, { bots: named('relay') }, []), 1);
  const addresses = botAddresses(plan, { host: '127.0.0.1', port: 18_099 });
  const runs = [1, 2].map(() => LiveRun.online(plan, addresses, tmpdir()));
  const identities = runs.map(({ run }) =>
    firstValueFrom(run.entry$.pipe(filter(({ note }) => note?.type === 'identity'))),
  );
  for (const live of runs) live.begin();
  const ids = (await Promise.all(identities)).map(({ note }) => note.id);
  for (const live of runs) live.stop();
  expect(ids.sort()).toEqual(['127.0.1.1', '127.0.1.2']);
});
