import { quoted } from '../../../actors/printable.js';
import type { Check } from '../../checking/check.js';
import { diagnosed, insist, type Script } from '../../checking/script.js';
import { COMMANDS, MAX_TEXT, TERMINATOR, type Command } from '../codec.js';
import { KEYS } from '../rules/index.js';
import { inPhase, TestClient, type Phase, type Plan } from './client.js';

const range = (from: number, count: number): string =>
  String.fromCharCode(...Array.from({ length: count }, (_, n) => from + n));

const NOT_BYTES = 'The server decodes names and secrets as text, where they are bytes';
const TOO_LONG = 'The server does not answer 301 to a message that is over its greatest length';
const LOOSE = 'The server does not answer 301 to a key id or a code that is no integer';
const MALFORMED = 'The server does not answer 301 to a position that is not exactly "OK x y"';
const LATE = 'The server waits for the end of a message that is already too long';
const NEGATIVE = 'The server does not treat a negative key id or code as a wrong number';

const ACCEPTED: [id: string, rule: string, plan: Plan, diagnosis?: string][] = [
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
    NOT_BYTES,
  ],
  [
    'name/utf-8',
    'A name is hashed as bytes, not as characters',
    { name: 'R\xc5\xaf\xc5\xbee' },
    NOT_BYTES,
  ],
  ['secret/empty', 'A secret may be empty', { secret: '' }],
  ['secret/longest', 'A secret may be 98 bytes long', { secret: 's'.repeat(98) }],
  [
    'secret/control-bytes',
    'A secret may hold NUL, a lone \\a or a lone \\b',
    { secret: '\b\0a\x07a\r\n\x07' },
  ],
  [
    'secret/high-bytes',
    'A secret may hold bytes that are not UTF-8',
    { secret: range(0xa0, 96) },
    NOT_BYTES,
  ],
  ['secret/like-a-position', 'A secret may look like another message', { secret: 'OK 1 1' }],
];

const REFUSED: [phase: Phase, id: string, text: string, reply: Command, diagnosis?: string][] = [
  ['name', 'too-long', 'x'.repeat(19), 'syntaxError', TOO_LONG],
  ['key', 'five', '5', 'keyOutOfRange'],
  ['key', 'largest', '999', 'keyOutOfRange'],
  ['key', 'negative', '-1', 'keyOutOfRange', NEGATIVE],
  ['key', 'too-long', '0001', 'syntaxError', TOO_LONG],
  ['key', 'letter', 'a', 'syntaxError', LOOSE],
  ['key', 'empty', '', 'syntaxError', LOOSE],
  ['key', 'trailing-space', '1 ', 'syntaxError', LOOSE],
  ['key', 'leading-space', ' 1', 'syntaxError', LOOSE],
  ['key', 'lone-minus', '-', 'syntaxError', LOOSE],
  ['key', 'fraction', '1.0', 'syntaxError', LOOSE],
  ['confirmation', 'wrong', '8388', 'loginFailed'],
  ['confirmation', 'negative', '-8389', 'loginFailed', NEGATIVE],
  ['confirmation', 'above-16-bits', '73925', 'loginFailed'],
  ['confirmation', 'too-long', '008389', 'syntaxError', TOO_LONG],
  ['confirmation', 'letter', '8389a', 'syntaxError', LOOSE],
  ['confirmation', 'empty', '', 'syntaxError', LOOSE],
  ['confirmation', 'trailing-space', '8389 ', 'syntaxError', LOOSE],
  ['position', 'too-long', 'OK 1000 -10', 'syntaxError', TOO_LONG],
  ['position', 'keyword', 'KO 1 1', 'syntaxError', MALFORMED],
  ['position', 'lower-case', 'ok 1 1', 'syntaxError', MALFORMED],
  ['position', 'one-number', 'OK 1', 'syntaxError', MALFORMED],
  ['position', 'three-numbers', 'OK 1 1 1', 'syntaxError', MALFORMED],
  ['position', 'fraction', 'OK 1.5 1', 'syntaxError', MALFORMED],
  ['position', 'double-space', 'OK  1 1', 'syntaxError', MALFORMED],
  ['position', 'trailing-space', 'OK 1 1 ', 'syntaxError', MALFORMED],
  ['position', 'trailing-newline', 'OK 1 1\n', 'syntaxError', MALFORMED],
  ['position', 'empty', '', 'syntaxError', MALFORMED],
  ['secret', 'too-long', 's'.repeat(99), 'syntaxError', TOO_LONG],
];

/** As long as the longest message of the phase, or as RECHARGING, with its terminator. */
const HOPELESS: [phase: Phase, text: string][] = [
  ['name', 'x'.repeat(MAX_TEXT.name + 2)],
  ['key', '1'.repeat(MAX_TEXT.power + 2)],
  ['confirmation', '1'.repeat(MAX_TEXT.power + 2)],
  ['position', 'OK 1 11111111'.slice(0, MAX_TEXT.position + 2)],
  ['secret', 's'.repeat(MAX_TEXT.secret + 2)],
];

/** The spec asks for integers, and does not say whether one may have a plus. */
const SIGNED = ['key', 'confirmation', 'position'] as const;

function* goesOnOrRefuses(robot: TestClient): Script {
  if ((yield* robot.awaitMessage()).indexOf('301') === 0)
    return yield* robot.endsWith('syntaxError');
  yield* robot.hearReply();
  yield* robot.leave();
}

export const messageChecks: Check[] = [
  ...ACCEPTED.map(([id, rule, plan, diagnosis]): Check => ({
    id,
    rule,
    *run(context) {
      const end = 'secret' in plan ? 'over' : 'position';
      yield* (yield* diagnosed(diagnosis, TestClient.until(context, end, plan))).leave();
    },
  })),
  ...REFUSED.map(([phase, id, text, reply, diagnosis]) =>
    inPhase(phase)(
      `${phase}/${id}`,
      `The ${phase} ${quoted(text, 20)} gets ${COMMANDS[reply]} and a close`,
      function* (robot) {
        yield* robot.say(text);
        yield* diagnosed(diagnosis, robot.endsWith(reply));
      },
    ),
  ),
  ...SIGNED.map((phase) =>
    inPhase(phase, { start: { x: 3, y: -1 } })(
      `${phase}/plus`,
      `A ${phase} with a plus sign is read as that number, or gets 301 and a close`,
      function* (robot) {
        yield* robot.say(robot.answer().replace(/\d/, '+$&'));
        yield* goesOnOrRefuses(robot);
      },
    ),
  ),
  ...HOPELESS.map(([phase, text]) =>
    inPhase(phase)(
      `${phase}/early-refusal`,
      `${text.length} bytes of a ${phase} with no terminator get 301 at once`,
      function* (robot) {
        robot.connection.send(text);
        yield* diagnosed(LATE, robot.endsWith('syntaxError'));
      },
    ),
  ),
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
    disruptive: true,
    needs: ['name/early-refusal'],
    *run(context) {
      const connection = yield* context.connect();
      connection.send('x'.repeat(100_000));
      // A close with unread input is a reset, which may destroy the 301 on its way.
      insist(yield* connection.closes(), 'a close', 'an open connection');
      if (connection.unread.length > 0) yield* connection.expect(COMMANDS.syntaxError + TERMINATOR);
    },
  },
];
