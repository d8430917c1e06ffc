import type { Ctcp } from '../../../worlds/irc/codec/index.js';
import { formatDate } from '../../../worlds/irc/rules/index.js';

/** Each answer uses up this much of an allowance that time refills. */
const ANSWER_MS = 2000;
const ALLOWANCE_MS = 8 * ANSWER_MS;

interface Self {
  readonly nick: string;
  readonly realname: string;
  readonly unixMs: number;
}

const ANSWERS = new Map<string, (self: Self, params?: string) => string | undefined>([
  ['CLIENTINFO', () => ['ACTION', 'DCC', ...QUERIES].sort().join(' ')],
  ['FINGER', ({ realname }) => realname],
  ['PING', (_, params) => params],
  ['SOURCE', () => 'src/bots/irc in botworlds'],
  ['TIME', ({ unixMs }) => formatDate(unixMs)],
  ['USERINFO', ({ nick, realname }) => `${nick} (${realname})`],
  ['VERSION', () => 'botworlds'],
]);

/** The queries of the draft that have an answer. */
export const QUERIES: readonly string[] = [...ANSWERS.keys()];

/** Answers CTCP queries, but so few that nobody can make it flood its own server. */
export function answering(): (query: Ctcp, self: Self) => Ctcp | undefined {
  let timerMs = 0;
  return ({ command, params }, self) => {
    const answer = ANSWERS.get(command);
    if (!answer || timerMs - self.unixMs >= ALLOWANCE_MS) return undefined;
    timerMs = Math.max(timerMs, self.unixMs) + ANSWER_MS;
    return { command, params: answer(self, params) };
  };
}
