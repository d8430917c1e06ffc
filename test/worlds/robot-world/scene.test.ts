import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/robot-world/index.js';
import { simulate } from '../../support/runs.js';

test('a robot that is hit stays on the map, and a kill has a burst around it', async () => {
  const { entries, reporter: whole, virtualMs } = await simulate(worldModule, 'robot-world-duel');
  const robotsIn = ([{ cells }]) => cells.filter(({ name }) => name).map(({ text }) => text);
  const hasBurst = ([{ cells }]) => cells.some(({ shape }) => shape === 'blast');

  const members = [{ name: 'server' }, { name: 'hunter-1', bot: 'hunter' }];
  const reporter = worldModule.world.reporter({ members, settings: { think: 0 } });
  const hit = entries.findIndex(({ message }) => message?.data?.message === 'Hit');
  for (const entry of entries.slice(0, hit + 1)) reporter.see(entry);
  const struck = reporter.scene(undefined, entries[hit].t);
  expect(robotsIn(struck)).toEqual(['H*', expect.stringMatching(/^R[▲►▼◄]$/)]);
  expect(hasBurst(struck)).toBe(false);
  expect(struck[1].bars.map(({ label }) => label)).toEqual(['H hunter-1', 'R random-1']);

  const end = whole.scene(undefined, virtualMs);
  expect(robotsIn(end)).toContain('†R');
  expect(hasBurst(end)).toBe(true);
  expect(whole.markOf('random-1')).toEqual({ text: 'R', tone: 1 });
});
