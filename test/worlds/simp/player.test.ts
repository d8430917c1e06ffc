import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/simp/index.js';
import { atConsoles, people } from '../engines/mesh/consoles.js';

async function whileBusy() {
  const consoles = await atConsoles(worldModule, { bots: people('ada', 'ben') });
  consoles.type('ada', '/call server');
  consoles.type('ben', '/call server');
  consoles.type('ben', 'one');
  consoles.type('ben', 'two', 5000);
  return consoles;
}

test('a person redials a busy user, and what was typed meanwhile arrives', async () => {
  const { type, screen, monitor } = await whileBusy();
  type('ada', '/leave', 2000);
  const lines = (part) => screen('ben').filter((line) => line.includes(part));
  expect(lines('You said').map((line) => line.slice(-3))).toEqual(['one', 'two']);
  expect(lines('already in another chat')).toHaveLength(1);
  expect(lines('calling again')).toHaveLength(1);
  expect(monitor.result().violations).toEqual([]);
});

test('/leave stops the redialling, and says what was not sent', async () => {
  const { type, screen } = await whileBusy();
  expect(type('ben', '/leave')).toBeUndefined();
  type('ada', '/leave', 3000);
  expect(screen('ben').at(-1)).toBe('no longer calling server, with 2 unsent');
});
