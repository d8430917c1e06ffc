import type { Check } from '../../checking/check.js';
import { NAME, passwordOf, TestClient } from './client.js';

const RIGHT = passwordOf(NAME);
const LONG_BYTES = 2_000_000;
const LONG_MS = 10_000;

const ADMITTED: [id: string, rule: string, name: string, password?: string][] = [
  ['name/bare', 'The name Robot is enough', 'Robot'],
  ['name/no-space', 'Robot345 has the password 674', 'Robot345', '674'],
  ['name/high-bytes', 'Bytes above 127 count as unsigned', 'Robot \xc4\x8d\xff\x80'],
  ['name/nul', 'A NUL is a byte like any other', 'Robot \0 after'],
  ['name/lone-cr', 'A lone CR is part of the name', 'Robot a\rb'],
  ['name/lone-lf', 'A lone LF is part of the name', 'Robot a\nb'],
  ['name/ends-in-cr', 'A name may end in a CR', 'Robot a\r'],
  ['name/spaces', 'Spaces at the end of a name count', 'Robot a  '],
  ['name/large-sum', 'The sum does not wrap at 16 bits', `Robot ${'z'.repeat(600)}`],
  ['password/leading-zeros', 'A password may have leading zeros', NAME, `00${RIGHT}`],
];

const REFUSED: typeof ADMITTED = [
  ['name/not-robot', 'A name that does not start with Robot gets 500, after its password', 'Emil'],
  ['name/lower-case', 'Robot is written with a capital', 'robot Emil'],
  ['name/short', 'The start of the word Robot is not enough', 'Robo'],
  ['name/robot-inside', 'Robot comes first in the name', 'A Robot'],
  ['name/empty', 'An empty name gets 500, after its password', ''],
  ['password/one-more', 'A password that is too great gets 500', NAME, String(Number(RIGHT) + 1)],
  ['password/one-less', 'A password that is too small gets 500', NAME, String(Number(RIGHT) - 1)],
  ['password/empty', 'An empty password gets 500', NAME, ''],
  ['password/word', 'A password that is no number gets 500', NAME, 'secret'],
  ['password/sign', 'A password has no sign', NAME, `+${RIGHT}`],
  ['password/suffix', 'Letters after the right number get 500', NAME, `${RIGHT}x`],
  ['password/nul', 'A password does not end at a NUL', NAME, `${RIGHT}\0x`],
  [
    'password/overflow',
    'A password does not wrap at 32 bits',
    NAME,
    String(Number(RIGHT) + 2 ** 32),
  ],
];

export const loginChecks: Check[] = [
  ...ADMITTED.map(([id, rule, name, password]): Check => ({
    id,
    rule,
    *run(context) {
      yield* (yield* TestClient.logIn(context, name, password, 'ok', LONG_MS)).expectInStep();
    },
  })),
  ...REFUSED.map(([id, rule, name, password]): Check => ({
    id,
    rule,
    run: (context) => TestClient.logIn(context, name, password, 'loginFailed'),
  })),
  {
    id: 'name/long',
    rule: 'A name has no limit: 2 MB pass',
    heavy: true,
    run: (context) =>
      TestClient.logIn(context, 'Robot'.padEnd(LONG_BYTES, 'abc'), undefined, 'ok', LONG_MS),
  },
];
