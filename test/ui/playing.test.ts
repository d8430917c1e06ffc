import { expect, test } from 'vitest';
import { PERSON, withPerson } from '../../src/lab/person.js';
import { planRun } from '../../src/lab/scenario/plan.js';
import { Playing } from '../../src/ui/dashboard/playing.js';
import { Timeline } from '../../src/ui/dashboard/timeline.js';
import { load } from '../support/runs.js';
import { driving } from '../support/screens.js';

async function playing(world) {
  const { worldModule } = await import(`../../src/bots/${world}/index.ts`);
  const loaded = await load(withPerson(worldModule), { bots: [{ bot: PERSON, name: 'alice' }] });
  const view = new Playing(new Timeline(planRun(loaded, 1)), 'alice');
  const driver = driving(view);
  const keys = (text) => driver.press(...Array.from(text, (key) => (key === '\n' ? 'enter' : key)));
  const type = (text) => {
    keys(text);
    driver.wait(2000);
  };
  return { ...driver, view, keys, type };
}

test.each(['irc', 'crimp', 'udp-chat'])('in %s no letter quits, and /quit does', async (world) => {
  const { view, type, press, frame } = await playing(world);
  type('q');
  type('uick?\n');
  press('escape');
  type('quite so\n');
  expect(frame()).toMatch(/^alice: .*quick\?[^]*^alice: .*quite so[^]*^> █/m);
  expect(view.isClosed).toBe(false);
  type('/quit\n');
  expect(view.isClosed).toBe(true);
});

test('a password is never on the screen, and cannot be recalled', async () => {
  const { type, press, frame } = await playing('crp');
  type('sesame1');
  expect(frame()).toMatch(/^Password for alice: •••••••█$/m);
  type('\n');
  press('up');
  expect(frame()).toMatch(/alice is here[^]*SIGN/);
  expect(frame()).not.toContain('sesame');
});

test('a line that is too long is refused, and no part of it is sent', async () => {
  const { type, frame } = await playing('crimp');
  type('x'.repeat(16_385));
  expect(frame()).toContain('This line is too long');
  type('\nhello\n');
  expect(frame()).toContain('not sent: a line has at most 16384 characters');
  expect(frame()).not.toContain('xxx');
});

test('Up recalls a line, and Backspace takes a whole character off it', async () => {
  const { type, press, frame } = await playing('crimp');
  type('/nonsense 👩‍👩‍👧\n');
  press('up', 'backspace');
  expect(frame()).toMatch(/^> \/nonsense █$/m);
});
