import type { Conversation } from '../../scene.js';
import { fromWire, isNumeric, parseCtcp, sourceOf, type IrcLine } from '../codec/index.js';

export type ConversationLine = Conversation['lines'][number];

/** Bold, colours and their like, which clients put in text. */
const FORMATTING = /\x03(?:\d{1,2}(?:,\d{1,2})?)?|[\x02\x0f\x11\x16\x1d-\x1f]/g;

/** A line from a server, as a person reads it. */
export function narrate({ type, prefix, params: bytes }: IrcLine): ConversationLine {
  const who = fromWire(sourceOf(prefix).nick);
  const params = bytes.map((param) => fromWire(param).replace(FORMATTING, ''));
  const [first = '', second = '', third] = params;
  const because = (reason: string | undefined): string => (reason ? ` (${reason})` : '');
  switch (type) {
    case 'PRIVMSG':
    case 'NOTICE':
      return speech(who, second, type === 'NOTICE');
    case 'JOIN':
      return { text: `${who} joined ${first}` };
    case 'PART':
      return { text: `${who} left ${first}${because(second)}` };
    case 'QUIT':
      return { text: `${who} quit${because(first)}` };
    case 'NICK':
      return { text: `${who} is now ${first}`, tone: 'info' };
    case 'KICK':
      return { text: `${who} kicked ${second} from ${first}${because(third)}`, tone: 'warn' };
    case 'TOPIC':
      return { text: `${who} set the topic of ${first}: ${second}`, tone: 'info' };
    case 'MODE':
      return { text: `${who} set ${params.join(' ')}` };
    case 'INVITE':
      return { text: `${who} invites you to ${second}`, tone: 'accent' };
    case '353':
      return { text: `On ${params.at(-2)}: ${params.at(-1)}` };
    case '332':
      return { text: `The topic of ${second}: ${third}`, tone: 'info' };
    case 'ERROR':
    case 'KILL':
      return { text: params.at(-1) ?? type, tone: 'bad' };
    default:
      if (!isNumeric({ type, params })) return { text: [who, type, ...params].join(' ') };
      return { text: params.slice(1).join(' '), tone: /^[45]/.test(type) ? 'warn' : 'dim' };
  }
}

function speech(who: string, text: string, isNotice: boolean): ConversationLine {
  const ctcp = parseCtcp(text);
  if (!ctcp) return isNotice ? { text: `-${who}- ${text}`, tone: 'info' } : { from: who, text };
  const { command, params = '' } = ctcp;
  if (command === 'ACTION') return { text: `* ${who} ${params}`, tone: 'accent' };
  return { text: `${who} ${isNotice ? 'answers' : 'asks'} ${command} ${params}`.trimEnd() };
}
