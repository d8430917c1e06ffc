import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/robot-world/index.js';
import { clientChecked, failedIn } from '../../support/checks.js';

const CLIENT = 'test/worlds/robot-world/stand-ins/client.mjs';
const INPUT = 'launch tank 3 3\nlook\nforward 2\nstate\nturn left\nfire\nreload\nback 1\n';

const checked = (words, only) =>
  clientChecked(worldModule, `${CLIENT} ${words}`, {
    input: words.includes('typed') ? INPUT : undefined,
    only,
  });

test.each(['patrolling', 'typed'])('a sound %s client passes every check', async (kind) => {
  expect((await checked(kind)).filter(({ status }) => status !== 'passed')).toEqual([]);
});

test.each([
  ['no-arguments', 'request/fields'],
  ['shouts', 'request/command'],
  ['blank-argument', 'request/arguments'],
  ['quotes-numbers', 'request/numbers'],
  ['forgets-name', 'request/robot'],
  ['exits-badly', 'session/plain'],
  ['forgets-parts', 'framing/split'],
  ['one-a-read', 'framing/merged'],
  ['reads-by-place', 'reply/any-order'],
  ['needs-result', 'reply/bare-state'],
  ['knows-all-types', 'reply/other-objects'],
  ['needs-state', 'reply/error'],
  ['immortal', 'notice/dead'],
  ['always-launched', 'launch/name-taken'],
  ['waits-for-ever', 'disconnect/close'],
  ['throws-on-reset', 'disconnect/reset'],
  ['typed one-line-each', 'notice/state'],
  ['typed forgets-parts', 'framing/split'],
  ['typed waits-for-ever', 'disconnect/close'],
])('the client "%s" fails %s', async (words, id) => {
  expect(failedIn(await checked(words, ['request/json', id]))).toEqual([id]);
});

test.each([
  ['no-newline', 'request/line'],
  ['one-line-each', 'notice/state'],
])('the client "%s" fails %s alone', async (words, id) => {
  expect(failedIn(await checked(words))).toEqual([id]);
});
