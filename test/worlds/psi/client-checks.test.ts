import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/psi/index.js';
import { clientChecked, failedIn } from '../../support/checks.js';

const ROBOT = 'test/worlds/psi/stand-ins/robot.mjs';

test('a sound robot passes every check', async () => {
  const results = await clientChecked(worldModule, ROBOT);
  expect(results.filter(({ status }) => status !== 'passed')).toEqual([]);
});

test.each([
  ['no-modulo', 'login/codes'],
  ['trusting', 'login/wrong-code'],
  ['one-turn', 'trip/plain'],
  ['exits-badly', 'trip/logout'],
  ['forgets-parts', 'framing/trickled'],
  ['one-a-read', 'framing/merged'],
  ['hasty', 'timeout/slow'],
  ['waits-for-ever', 'timeout/silent'],
  ['throws-on-reset', 'disconnect/reset'],
])('a robot with the bug %s fails %s alone', async (bug, id) => {
  expect(failedIn(await clientChecked(worldModule, `${ROBOT} ${bug}`))).toEqual([id]);
});
