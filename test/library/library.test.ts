import * as library from 'botworlds';
import { expect, test } from 'vitest';

const { defineBot, dial, simulate } = library;

test('the public names', () => {
  expect(Object.keys(library).sort()).toEqual([
    'accept',
    'attach',
    'bind',
    'blame',
    'connect',
    'defineBot',
    'defineWorld',
    'dial',
    'endingWith',
    'frames',
    'lengthPrefixed',
    'listen',
    'note',
    'ofType',
    'openPort',
    'send',
    'silence',
    'simulate',
    'sweep',
    'wire',
  ]);
});

test('a bundled scenario runs with overrides, and bad input rejects', async () => {
  expect(
    await simulate('psi-trials', { seed: 3, count: 2, settings: { radius: 1 } }),
  ).toMatchObject({ seed: 3, ok: true, outcome: { home: 2 } });
  await expect(simulate('psi', { settings: { radios: 1 } })).rejects.toThrow(
    'did you mean "radius"?',
  );
});

test('a bot of one’s own joins a bundled world', async () => {
  const knocker = defineBot((host, { peers }) =>
    dial(host, peers[0], () => host.finish({ ok: true, text: 'got in' })),
  );
  const result = await simulate(
    { world: 'psi', bots: [{ bot: 'knocker' }], net: { latency: '7ms' } },
    { bots: { knocker } },
  );
  expect(result).toMatchObject({ ok: true, virtualMs: 14 });
});

test('a strategy takes the server’s seat, and forfeits when it throws', async () => {
  const { violations } = await simulate('psi-trials', {
    count: 1,
    entrants: { mine: () => () => JSON.parse('!') },
  });
  expect(violations[0]).toMatchObject({
    invariant: 'forfeit',
    detail: expect.stringContaining('mine forfeits'),
  });
});
