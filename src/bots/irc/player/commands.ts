import { isLine, line, parse, type IrcLine } from '../../../worlds/irc/codec/index.js';

/** The commands that mean the current channel when they name none. */
const ON_A_CHANNEL = new Set(['PART', 'TOPIC', 'KICK', 'MODE', 'NAMES']);

/** The commands that end in a text, which people type without its colon. */
const WORDS_BEFORE_TEXT = new Map(
  Object.entries({
    AWAY: 0,
    WALLOPS: 0,
    PART: 1,
    TOPIC: 1,
    NOTICE: 1,
    PRIVMSG: 1,
    KILL: 1,
    SQUIT: 1,
    KICK: 2,
  }),
);

/** The line that a person means by a command for the server. */
export function lineFor(
  typed: string,
  channel: string,
  isMe: (nick: string) => boolean,
): IrcLine | undefined {
  const parsed = parse(typed);
  if (!isLine(parsed)) return undefined;
  const { type } = parsed;
  const params = [...parsed.params];
  const [first = ''] = params;
  if (!/^[#&]/.test(first)) {
    if (type === 'JOIN' && first) params[0] = `#${first}`;
    else if (ON_A_CHANNEL.has(type) && !(type === 'MODE' && isMe(first))) params.unshift(channel);
  }
  const text = params.splice(WORDS_BEFORE_TEXT.get(type) ?? Infinity);
  return line(type, ...params, ...(text.length > 0 ? [text.join(' ')] : []));
}
