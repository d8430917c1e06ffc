import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/udp-chat/index.js';
import { atConsoles } from '../engines/mesh/consoles.js';

test.each([0, 700, 1400, 2600])(
  'a listener gets the lines typed %i ms after the server has restarted',
  async (ms) => {
    const bob = { bot: 'person', settings: { user: 'bob' } };
    const { type, wait, screen, monitor } = await atConsoles(worldModule, {
      bots: [
        { ...bob, name: 'ada' },
        { ...bob, name: 'ben', at: '900ms' },
      ],
      net: { latency: '40ms' },
      faults: [{ at: '5s', crash: 'server', for: '500ms' }],
    });
    wait(4100 + ms);
    type('ada', 'one', 100);
    expect(type('ada', 'two', 8000)).toBeUndefined();
    const lines = (pattern) => screen('ben').filter((line) => pattern.test(line));
    expect(lines(/ (one|two)$/).map((line) => line.slice(-3))).toEqual(['one', 'two']);
    expect(lines(/may have been missed/)).toHaveLength(1);
    expect(lines(/bob is taken/)).toHaveLength(1);
    expect(monitor.result().violations).toEqual([]);
  },
);

test('polls are not shown, and /who is', async () => {
  const { type, wait, screen } = await atConsoles(worldModule, {
    bots: [{ bot: 'person', name: 'ada' }],
  });
  const before = screen('ada');
  wait(10_000);
  expect(screen('ada')).toEqual(before);
  type('ada', '/who');
  expect(screen('ada')).toHaveLength(before.length + 2);
});
