import { endingWith, frames } from '../../actors/framing.js';
import type { Tagged } from '../../actors/journal.js';
import type { Codec } from '../../actors/link.js';

export const TERMINATOR = '\x07\b';

/** The longest text of each message that a robot sends, without its terminator. */
export const MAX_TEXT = { name: 18, key: 3, confirmation: 5, position: 10, power: 10, secret: 98 };

/** From a robot. Texts are Latin-1, so one character is one byte. */
export type Uplink =
  | { type: 'message'; text: string }
  | { type: 'recharging' }
  | { type: 'fullPower' }
  /** Bytes with no terminator yet. */
  | { type: 'partial'; text: string };

export const COMMANDS = {
  move: '102 MOVE',
  turnLeft: '103 TURN LEFT',
  turnRight: '104 TURN RIGHT',
  pickUp: '105 GET MESSAGE',
  logout: '106 LOGOUT',
  keyRequest: '107 KEY REQUEST',
  ok: '200 OK',
  loginFailed: '300 LOGIN FAILED',
  syntaxError: '301 SYNTAX ERROR',
  logicError: '302 LOGIC ERROR',
  keyOutOfRange: '303 KEY OUT OF RANGE',
} as const;

export type Command = keyof typeof COMMANDS;
export type Movement = 'move' | 'turnLeft' | 'turnRight';

/** From the server. */
export type Downlink =
  | { [C in Command]: { type: C } }[Command]
  | { type: 'confirmation'; code: number }
  | { type: 'garbled'; text: string };

export type Message = Uplink | Downlink;

export function textOf(message: Message): string {
  switch (message.type) {
    case 'message':
    case 'partial':
    case 'garbled':
      return message.text;
    case 'recharging':
      return 'RECHARGING';
    case 'fullPower':
      return 'FULL POWER';
    case 'confirmation':
      return String(message.code);
    default:
      return COMMANDS[message.type];
  }
}

function encode(message: Message): Buffer {
  return Buffer.from(textOf(message) + (message.type === 'partial' ? '' : TERMINATOR), 'latin1');
}

function parseUplink(frame: Buffer): Uplink {
  const text = frame.toString('latin1', 0, frame.length - TERMINATOR.length);
  if (text === 'RECHARGING') return { type: 'recharging' };
  return text === 'FULL POWER' ? { type: 'fullPower' } : { type: 'message', text };
}

const isCommand = (key: string): key is Command => key in COMMANDS;
const BY_TEXT = new Map<string, Command>(
  Object.keys(COMMANDS)
    .filter(isCommand)
    .map((type) => [COMMANDS[type], type]),
);

export function isDownlink(event: Tagged): event is Downlink {
  return isCommand(event.type) || event.type === 'confirmation' || event.type === 'garbled';
}

export function parseDownlink(frame: Buffer): Downlink {
  const text = frame.toString('latin1').replace(TERMINATOR, '');
  const type = BY_TEXT.get(text);
  if (type) return { type };
  return /^\d{1,5}$/.test(text)
    ? { type: 'confirmation', code: Number(text) }
    : { type: 'garbled', text };
}

const measure = endingWith(TERMINATOR);
const limitBytes = MAX_TEXT.secret + TERMINATOR.length;
const partial = (held: Buffer): Uplink => ({ type: 'partial', text: held.toString('latin1') });

export const serverCodec: Codec<Uplink, Downlink> = {
  decode: frames({ measure, limitBytes, parse: parseUplink, partial, overflow: partial }),
  encode,
};

export const robotCodec: Codec<Downlink, Uplink> = {
  decode: frames({ measure, limitBytes, parse: parseDownlink, overflow: parseDownlink }),
  encode,
};
