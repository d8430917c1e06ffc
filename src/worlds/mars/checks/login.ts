import type { Check } from '../../checking/check.js';
import { CRLF } from '../codec.js';
import { greeted, LONG, LONG_MS, NAME, passwordOf, type Fault } from './client.js';
import { FAULTS } from './faults.js';

const RIGHT = Number(passwordOf(NAME));
const LONG_BYTES = 2_000_000;

type Login = [id: string, rule: string, fault: Fault, name: string, password?: string];

const ADMITTED: Login[] = [
  ['name/bare', 'The name Robot is enough', FAULTS.prefix, 'Robot'],
  ['name/no-space', 'Robot345 has the password 674', FAULTS.prefix, 'Robot345', '674'],
  [
    'name/high-bytes',
    'Bytes above 127 count as unsigned',
    FAULTS.signedName,
    'Robot \xc4\x8d\xff\x80',
  ],
  ['name/nul', 'A NUL is a byte like any other', FAULTS.nul, 'Robot \0 after'],
  ['name/lone-cr', 'A lone CR is part of the name', FAULTS.lineEnd, 'Robot a\rb'],
  ['name/lone-lf', 'A lone LF is part of the name', FAULTS.lineEnd, 'Robot a\nb'],
  ['name/ends-in-cr', 'A name may end in a CR', FAULTS.lineEnd, 'Robot a\r'],
  ['name/spaces', 'Spaces at the end of a name count', FAULTS.trimmed, 'Robot a  '],
  [
    'name/large-sum',
    'The sum does not wrap at 16 bits',
    FAULTS.narrowSum,
    `Robot ${'z'.repeat(600)}`,
  ],
];

const wrongName = (id: string, rule: string, name: string): Login => [
  `name/${id}`,
  rule,
  FAULTS.anyName,
  name,
];
const wrongPassword = (
  id: string,
  rule: string,
  fault: Fault,
  password: string | number,
): Login => [`password/${id}`, rule, fault, NAME, String(password)];

const REFUSED: Login[] = [
  wrongName(
    'not-robot',
    'A name that does not start with Robot gets 500, after its password',
    'Emil',
  ),
  wrongName('lower-case', 'Robot is written with a capital', 'robot Emil'),
  wrongName('short', 'The start of the word Robot is not enough', 'Robo'),
  wrongName('robot-inside', 'Robot comes first in the name', 'A Robot'),
  wrongName('empty', 'An empty name gets 500, after its password', ''),
  wrongPassword('one-more', 'A password that is too great gets 500', FAULTS.anyPassword, RIGHT + 1),
  wrongPassword('one-less', 'A password that is too small gets 500', FAULTS.anyPassword, RIGHT - 1),
  wrongPassword('empty', 'An empty password gets 500', FAULTS.noNumber, ''),
  wrongPassword('word', 'A password that is no number gets 500', FAULTS.noNumber, 'secret'),
  wrongPassword('sign', 'A password has no sign', FAULTS.loosePassword, `+${RIGHT}`),
  wrongPassword(
    'suffix',
    'Letters after the right number get 500',
    FAULTS.loosePassword,
    `${RIGHT}x`,
  ),
  wrongPassword('nul', 'A password does not end at a NUL', FAULTS.loosePassword, `${RIGHT}\0x`),
  wrongPassword(
    'overflow',
    'A password does not wrap at 32 bits',
    FAULTS.narrowPassword,
    RIGHT + 2 ** 32,
  ),
];

export const loginChecks: Check[] = [
  ...ADMITTED.map(([id, rule, fault, name, password]) =>
    greeted(id, rule, fault, function* (client) {
      yield* client.logIn(name, password);
      yield* client.expectInStep();
    }),
  ),
  ...REFUSED.map(([id, rule, fault, name, password]) =>
    greeted(id, rule, fault, (client) => client.logIn(name, password, 'loginFailed')),
  ),
  // The spec does not say whether passwords are compared as numbers or as text.
  greeted(
    'password/leading-zeros',
    'A password with leading zeros gets 202, or else 500',
    FAULTS.noNumber,
    function* (client) {
      yield* client.ask(NAME + CRLF, ['askPassword']);
      client.connection.send(`00${RIGHT}${CRLF}`);
      yield* client.hear([(yield* client.foresees('loginFailed')) ? 'loginFailed' : 'ok']);
    },
  ),
  {
    ...greeted('name/long', 'A name has no limit: 2 MB pass', FAULTS.longLine, function* (client) {
      const name = 'Robot'.padEnd(LONG_BYTES, 'abc');
      yield* client.ask(name + CRLF, ['askPassword'], LONG_MS);
      yield* client.ask(passwordOf(name) + CRLF, ['ok']);
    }),
    ...LONG,
    heavy: true,
  },
];
