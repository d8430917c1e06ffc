import { describe, expect, test } from 'vitest';
import { worldModule as ivcm } from '../../../../src/bots/ivcm/index.js';
import { worldModule as nmp } from '../../../../src/bots/nmp/index.js';
import { worldModule as p2pCp } from '../../../../src/bots/p2p-cp/index.js';
import { worldModule as udpP2p } from '../../../../src/bots/udp-p2p/index.js';
import { atConsoles, people, PHOTO } from './consoles.js';

const SENTENCE = 'all right then, привет, мир';

async function mesh() {
  const topology = [
    [1, 2],
    [2, 3],
  ];
  const bots = people('ada', 'ben', 'benno', 'cleo');
  const { type, ...rest } = await atConsoles(p2pCp, { settings: { topology }, bots });
  return { type: (line) => type('ada', line), ...rest };
}

test('a person lists, joins, writes and sends', async () => {
  const { type, monitor } = await mesh();
  expect(type('/who')).toBe('ben: a neighbour\nbenno: 2 hops, via ben');
  expect(type('/join 10.0.0.4')).toBe('calling 10.0.0.4');
  for (const line of ['/say ben hello', 'good  morning', '/send cl my photo.png', '/say nno far'])
    expect(type(line)).toBeUndefined();
  expect(monitor.result()).toMatchObject({
    ok: true,
    outcome: { acknowledged: 6, messages: 5, files: 1 },
  });
  const [graph, table] = monitor.reporter.scene('benno');
  expect(graph.edges.map(({ from, to, state }) => `${[from, to].sort()} ${state}`).sort()).toEqual([
    'ada,ben route',
    'ada,cleo up',
    'ben,benno route',
  ]);
  expect(table.rows).toEqual([
    ['ben', 1, ''],
    ['ada', 2, 'ben'],
    ['cleo', 3, 'ben'],
  ]);
});

test('what cannot be done is answered with the reason, and nothing is sent', async () => {
  const { type, monitor } = await mesh();
  expect(type('/say cleo hi')).toMatch(/nobody called "cleo"/);
  expect(type('/say 10.0.0.2:500 hi')).toMatch(/nobody called/);
  expect(type('/say be hi')).toMatch(/several/);
  expect(type('/say ben')).toBe('usage: /say NODE TEXT');
  expect(type('/send ben')).toBe('usage: /send NODE PATH');
  expect(type('/send ben other.png')).toBe('cannot read other.png');
  expect(type('/join example')).toMatch(/IPv4/);
  expect(type('/constructor')).toMatch(/^there is no command/);
  expect(monitor.result().outcome.sent).toBe(0);
});

test.each([
  ['p2p-cp', p2pCp, '/send ben my photo.png', /^my photo\.png$/],
  ['ivcm', ivcm, '/send ben my photo.png', /^[\dA-F]{8}\.bin$/],
  ['udp-p2p', udpP2p, '/send my photo.png', /^my photo\.png$/],
])('in %s a file goes by its path, with a bar meanwhile', async (_, worldModule, line, name) => {
  const { type, wait, scene, screen, files } = await atConsoles(worldModule, {
    bots: people('ada', 'ben'),
    net: { latency: '60ms' },
  });
  const bars = () => scene('ada').flatMap(({ bars = [] }) => bars.map(({ label }) => label));
  type('ada', line, 1);
  expect(bars()).toEqual(['my photo.png to ben']);
  wait(10_000);
  expect(bars()).toEqual([]);
  expect(screen('ada').at(-1)).toMatch(/my photo\.png.* \(acknowledged\)$/);
  expect(files).toMatchObject([{ host: 'ben', name: expect.stringMatching(name), bytes: PHOTO }]);
});

describe.each([
  ['p2p-cp', p2pCp],
  ['ivcm', ivcm],
  ['nmp', nmp],
  ['udp-p2p', udpP2p],
])('in %s', (_, worldModule) => {
  test.each([
    ['crash', 'to', 'ada', 'ben'],
    ['crash', 'from', 'ben', 'ada'],
    ['stop', 'to', 'ada', 'ben'],
    ['stop', 'from', 'ben', 'ada'],
  ])('after a %s, the first line %s the restarted peer arrives once', async (how, _, from, to) => {
    const { type, wait, screen, monitor } = await atConsoles(worldModule, {
      bots: people('ada', 'ben'),
      net: { latency: '30ms' },
      faults: [{ at: '5s', [how]: 'ben', for: '200ms' }],
    });
    type('ada', 'before', 0);
    type('ben', 'before', 3850);
    type(from, SENTENCE, 0);
    wait(12_000);
    expect(screen(to).filter((line) => line.endsWith(SENTENCE))).toHaveLength(1);
    expect(screen(from).join('\n')).not.toContain('failed:');
    expect(monitor.result().violations).toEqual([]);
  });
});
