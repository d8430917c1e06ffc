import { quoted } from '../../../actors/printable.js';
import type { Check } from '../../checking/check.js';
import { insist } from '../../checking/script.js';
import { COMMANDS, MAX_TEXT, TERMINATOR, type Command } from '../codec.js';
import { KEYS } from '../rules/index.js';
import { inPhase, TestClient, type Phase, type Plan } from './client.js';

const range = (from: number, count: number): string =>
  String.fromCharCode(...Array.from({ length: count }, (_, n) => from + n));

const ACCEPTED: [id: string, rule: string, plan: Plan][] = [
  ...KEYS.map((_, keyId): [string, string, Plan] => [
    `key/${keyId}`,
    `Key id ${keyId} gives its own pair of codes`,
    { keyId },
  ]),
  ['name/empty', 'A name may be empty', { name: '' }],
  ['name/longest', 'A name may be 18 bytes long', { name: 'x'.repeat(18) }],
  ['name/nul', 'A name may hold NUL', { name: 'Nul\0Robot\0' }],
  ['name/half-terminators', 'A name may hold a lone \\a or \\b', { name: '\ba\x07a\b\x07' }],
  ['name/spaces', 'Spaces and line ends are part of a name', { name: ' Ro bot\r\n ' }],
  [
    'name/high-bytes',
    'A name is hashed as unsigned bytes, which need not be UTF-8',
    { name: 'R\xff\x80\xe9' },
  ],
  ['name/utf-8', 'A name is hashed as bytes, not as characters', { name: 'R\xc5\xaf\xc5\xbee' }],
  ['secret/empty', 'A secret may be empty', { secret: '' }],
  ['secret/longest', 'A secret may be 98 bytes long', { secret: 's'.repeat(98) }],
  [
    'secret/control-bytes',
    'A secret may hold NUL, a lone \\a or a lone \\b',
    { secret: '\b\0a\x07a\r\n\x07' },
  ],
  ['secret/high-bytes', 'A secret may hold bytes that are not UTF-8', { secret: range(0xa0, 96) }],
  ['secret/like-a-position', 'A secret may look like another message', { secret: 'OK 1 1' }],
];

const REFUSED: [phase: Phase, id: string, text: string, reply: Command][] = [
  ['name', 'too-long', 'x'.repeat(19), 'syntaxError'],
  ['key', 'five', '5', 'keyOutOfRange'],
  ['key', 'largest', '999', 'keyOutOfRange'],
  ['key', 'negative', '-1', 'keyOutOfRange'],
  ['key', 'too-long', '0001', 'syntaxError'],
  ['key', 'letter', 'a', 'syntaxError'],
  ['key', 'empty', '', 'syntaxError'],
  ['key', 'trailing-space', '1 ', 'syntaxError'],
  ['key', 'leading-space', ' 1', 'syntaxError'],
  ['key', 'plus', '+1', 'syntaxError'],
  ['key', 'lone-minus', '-', 'syntaxError'],
  ['key', 'fraction', '1.0', 'syntaxError'],
  ['confirmation', 'wrong', '8388', 'loginFailed'],
  ['confirmation', 'negative', '-8389', 'loginFailed'],
  ['confirmation', 'above-16-bits', '73925', 'loginFailed'],
  ['confirmation', 'too-long', '008389', 'syntaxError'],
  ['confirmation', 'letter', '8389a', 'syntaxError'],
  ['confirmation', 'empty', '', 'syntaxError'],
  ['confirmation', 'trailing-space', '8389 ', 'syntaxError'],
  ['confirmation', 'plus', '+8389', 'syntaxError'],
  ['position', 'too-long', 'OK 1000 -10', 'syntaxError'],
  ['position', 'keyword', 'KO 1 1', 'syntaxError'],
  ['position', 'lower-case', 'ok 1 1', 'syntaxError'],
  ['position', 'one-number', 'OK 1', 'syntaxError'],
  ['position', 'three-numbers', 'OK 1 1 1', 'syntaxError'],
  ['position', 'fraction', 'OK 1.5 1', 'syntaxError'],
  ['position', 'plus', 'OK +1 1', 'syntaxError'],
  ['position', 'double-space', 'OK  1 1', 'syntaxError'],
  ['position', 'trailing-space', 'OK 1 1 ', 'syntaxError'],
  ['position', 'trailing-newline', 'OK 1 1\n', 'syntaxError'],
  ['position', 'empty', '', 'syntaxError'],
  ['secret', 'too-long', 's'.repeat(99), 'syntaxError'],
];

/** As long as the longest message of the phase, or as RECHARGING, with its terminator. */
const HOPELESS: [phase: Phase, text: string][] = [
  ['name', 'x'.repeat(MAX_TEXT.name + 2)],
  ['key', '1'.repeat(MAX_TEXT.power + 2)],
  ['confirmation', '1'.repeat(MAX_TEXT.power + 2)],
  ['position', 'OK 1 11111111'.slice(0, MAX_TEXT.position + 2)],
  ['secret', 's'.repeat(MAX_TEXT.secret + 2)],
];

export const messageChecks: Check[] = [
  ...ACCEPTED.map(([id, rule, plan]) =>
    inPhase('secret' in plan ? 'over' : 'position', plan)(id, rule),
  ),
  ...REFUSED.map(([phase, id, text, reply]): Check => ({
    id: `${phase}/${id}`,
    rule: `The ${phase} ${quoted(text, 20)} gets ${COMMANDS[reply]} and a close`,
    *run(context) {
      const robot = yield* TestClient.until(context, phase);
      yield* robot.say(text);
      yield* robot.endsWith(reply);
    },
  })),
  ...HOPELESS.map(([phase, text]): Check => ({
    id: `${phase}/early-refusal`,
    rule: `${text.length} bytes of a ${phase} with no terminator get 301 at once`,
    *run(context) {
      const robot = yield* TestClient.until(context, phase);
      robot.connection.send(text);
      yield* robot.endsWith('syntaxError');
    },
  })),
  {
    id: 'position/longest',
    rule: 'A position may be 10 bytes long',
    *run(context) {
      const robot = yield* TestClient.until(context, 'position', { start: { x: -50, y: -50 } });
      yield* robot.say(robot.answer());
      yield* robot.hearReply();
    },
  },
  {
    id: 'name/endless',
    rule: 'A name that never ends gets 301, or at least a close',
    *run(context) {
      const connection = yield* context.connect();
      connection.send('x'.repeat(100_000));
      // A close with unread input is a reset, which may destroy the 301 on its way.
      insist(yield* connection.closes(), 'a close', 'an open connection');
      if (connection.unread.length > 0) yield* connection.expect(COMMANDS.syntaxError + TERMINATOR);
    },
  },
];
