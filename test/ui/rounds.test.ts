import { expect, test } from 'vitest';
import { PERSON, withPerson } from '../../src/lab/person.js';
import { RAW } from '../../src/lab/raw.js';
import { planRun } from '../../src/lab/scenario/plan.js';
import { Rounds } from '../../src/ui/dashboard/rounds.js';
import { Timeline } from '../../src/ui/dashboard/timeline.js';
import { load } from '../support/runs.js';
import { driving } from '../support/screens.js';

/** A game that is won by pressing w within a second. */
const player = {
  goal: ['Press w in time.'],
  start(host) {
    let ending;
    host.clock.after(1000, () => (ending ??= { result: 'lost', text: 'You were too slow.' }));
    return {
      help: ['w win'],
      press: (key) => key === 'w' && (ending ??= { result: 'won', text: 'You won.' }),
      ending: () => ending,
    };
  },
};

test('a game opens paused on its goal, help pauses it, and n starts the next round', async () => {
  const loaded = await load(withPerson({ ...RAW, player }), {
    bots: [{ bot: PERSON, name: 'ada' }],
  });
  const start = (round) => new Timeline(planRun(loaded, 40 + round));
  const { frame, wait, press } = driving(new Rounds('ada', start));
  wait(5000);
  expect(frame()).toMatch(/seed 41[^]*Press w in time\.[^]*w win[^]*the game is paused/);
  press('space');
  wait(500);
  press('?');
  wait(5000);
  press('space', 'w');
  wait(100);
  expect(frame()).toMatch(/You won\.\nada, round 1\. So far: 1 won, 0 lost\nn next round/);
  press('n');
  wait(2000);
  expect(frame()).toMatch(/seed 42[^]*You were too slow\.\nada, round 2\. So far: 1 won, 1 lost/);
});
