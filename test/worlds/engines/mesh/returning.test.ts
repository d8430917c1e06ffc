import { describe, expect, test } from 'vitest';
import { worldModule as ivcm } from '../../../../src/bots/ivcm/index.js';
import { worldModule as nmp } from '../../../../src/bots/nmp/index.js';
import { worldModule as p2pCp } from '../../../../src/bots/p2p-cp/index.js';
import { atConsoles, people } from './consoles.js';

const inLine = (worldModule, faults) =>
  atConsoles(worldModule, {
    settings: { topology: 'line' },
    bots: people('ada', 'hub', 'ben'),
    net: { latency: '10ms' },
    faults,
  });

describe.each([
  ['p2p-cp', p2pCp],
  ['ivcm', ivcm],
  ['nmp', nmp],
])('in %s', (_, worldModule) => {
  test.each([
    ['ada', 'hub'],
    ['hub', 'ada'],
  ])('a line from %s also reaches a node that comes back after it', async (from, near) => {
    const { type, wait, screen } = await inLine(worldModule, [
      { at: '4s', crash: 'hub', for: '1s' },
      { at: '3s', stop: 'ben', for: '9s' },
    ]);
    wait(5500);
    type(from, 'hello', 20_000);
    const count = (name) => screen(name).filter((line) => line.endsWith(': hello')).length;
    expect([count(near), count('ben')]).toEqual([1, 1]);
  });
});

test('in ivcm a neighbour that is back under a new id is not said to have missed a line', async () => {
  const { type, wait, screen } = await inLine(ivcm, [{ at: '4s', crash: 'hub', for: '1s' }]);
  wait(10_000);
  type('ada', 'hello', 16_000);
  expect(screen('ada').filter((line) => line.includes('hello'))).toEqual([
    'to hub: hello (acknowledged)',
    expect.stringMatching(/^to \w+: hello \(acknowledged\)$/),
  ]);
});

test('the person is told who has not come back', async () => {
  const { type, wait, screen } = await inLine(p2pCp, [{ at: '3s', stop: 'ben', for: '1m' }]);
  wait(3000);
  type('ada', 'hello', 16_000);
  expect(screen('ada').at(-1)).toBe('"hello" was not sent to ben: out of reach for 15 s');
});

test.each([
  ['p2p-cp', p2pCp, [630, 70]],
  ['nmp', nmp, [256, 256, 188]],
])('in %s a long text arrives in pieces', async (_, worldModule, lengths) => {
  const { type, screen } = await atConsoles(worldModule, { bots: people('ada', 'ben') });
  expect(type('ada', 'я'.repeat(700), 2000)).toBeUndefined();
  const pieces = screen('ben').filter((line) => line.startsWith('ada: '));
  expect(pieces).toEqual(lengths.map((length) => `ada: ${'я'.repeat(length)}`));
});
