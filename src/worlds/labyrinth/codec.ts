import { filter, pipe } from 'rxjs';
import { endingWith, frames, type Measure } from '../../actors/framing.js';
import type { Codec } from '../../actors/link.js';

export const MAX_NAME_LENGTH = 64;

export const DIRECTIONS = ['N', 'E', 'S', 'W'] as const;
export type Direction = (typeof DIRECTIONS)[number];

export const DIALECTS = ['original', 'later'] as const;
export type Dialect = (typeof DIALECTS)[number];

/** What only the player who has the turn may do. */
export type Action =
  { type: 'move' | 'attack'; direction: Direction } | { type: 'pickUp' } | { type: 'endTurn' };

/** From a client. */
export type Command =
  | Action
  | { type: 'hello'; name: string }
  | { type: 'look' }
  | { type: 'shout'; text: string }
  | { type: 'invalid'; text: string; rule: string };

export interface Hint {
  readonly x: number;
  readonly y: number;
  readonly text: string;
}

/** From the server. HELLO and ENDTURN go both ways, so here they have other names. */
export type Reply =
  | News
  | { type: 'helloReply'; name: string }
  | { type: 'lookReply'; rows: readonly string[] }
  | { type: 'renderHint'; hints: readonly Hint[] }
  | { type: 'goal'; gold: number }
  | { type: 'unknown'; text: string };

/** What the game, or another player, tells a player through its session. */
export type News =
  | { type: 'succeed' | 'startTurn' | 'endOfTurn' | 'change' | 'win' | 'lose' }
  | { type: 'fail' | 'message'; text: string }
  | { type: 'hitMod' | 'treasureMod'; by: number }
  | { type: 'from'; name: string };

export type Message = Command | Reply;

export const ACTIONS = ['move', 'attack', 'pickUp', 'endTurn'] as const;
const COMMANDS = [...ACTIONS, 'hello', 'look', 'shout', 'invalid'];

export function isCommand(message: { type: string }): message is Command {
  return COMMANDS.includes(message.type);
}

export function isAction(message: { type: string }): message is Action {
  return ACTIONS.some((type) => type === message.type);
}

/** With their line ends. A reply may be a whole view, or all of its hints. */
const MAX_COMMAND_BYTES = 1024;
const MAX_REPLY_BYTES = 64 * 1024;

/** A message's lines, without the last line end. */
export function textOf(message: Message, dialect: Dialect = 'original'): string {
  const later = dialect === 'later';
  switch (message.type) {
    case 'hello':
    case 'helloReply':
      return `HELLO ${message.name}`;
    case 'from':
      return `FROM ${message.name}`;
    case 'move':
    case 'attack':
      return `${message.type.toUpperCase()} ${message.direction}`;
    case 'shout':
    case 'message':
    case 'fail':
      return `${message.type.toUpperCase()} ${message.text}`;
    case 'hitMod':
    case 'treasureMod':
      return `${message.type.toUpperCase()} ${message.by}`;
    case 'goal':
      return `${later ? 'GOLD' : 'GOAL'} ${message.gold}`;
    case 'succeed':
      return later ? 'SUCCESS' : 'SUCCEED';
    case 'endOfTurn':
      return 'ENDTURN';
    case 'lookReply':
      return ['LOOKREPLY', ...message.rows].join('\n') + (later ? '\n' : '');
    case 'renderHint': {
      const lines = message.hints.map(({ x, y, text }) => `${x} ${y} ${text}`);
      return [`RENDERHINT ${lines.length}`, ...lines].join('\n');
    }
    case 'invalid':
    case 'unknown':
      return message.text;
    default:
      return message.type.toUpperCase();
  }
}

/** Other programs end a line at a lone CR too, so no control character is passed on. */
export function plain(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, ' ').trim();
}

function wordAndRest(line: string): [string, string] {
  const space = line.indexOf(' ');
  return space < 0 ? [line, ''] : [line.slice(0, space), line.slice(space + 1)];
}

const BARE_COMMANDS = new Map<string, Command>([
  ['LOOK', { type: 'look' }],
  ['PICKUP', { type: 'pickUp' }],
  ['ENDTURN', { type: 'endTurn' }],
]);

export function parseCommand(line: string): Command {
  const text = line.trimEnd();
  const [word, rest] = wordAndRest(text);
  const invalid = (rule: string): Command => ({ type: 'invalid', text, rule });
  const bare = BARE_COMMANDS.get(word);
  if (bare) return rest === '' ? bare : invalid(`${word} takes no argument`);
  if (word === 'SHOUT') return { type: 'shout', text: plain(rest) };
  if (word === 'HELLO') {
    return plain(rest) ? { type: 'hello', name: plain(rest) } : invalid('HELLO takes a name');
  }
  if (word !== 'MOVE' && word !== 'ATTACK') {
    return invalid('the commands are HELLO, LOOK, MOVE, ATTACK, PICKUP, SHOUT and ENDTURN');
  }
  const direction = DIRECTIONS.find((letter) => letter === rest);
  if (!direction) return invalid(`${word} takes N, S, E or W`);
  return { type: word === 'MOVE' ? 'move' : 'attack', direction };
}

const BARE_REPLIES = new Map<string, Reply>([
  ['SUCCEED', { type: 'succeed' }],
  ['SUCCESS', { type: 'succeed' }],
  ['STARTTURN', { type: 'startTurn' }],
  ['ENDTURN', { type: 'endOfTurn' }],
  ['CHANGE', { type: 'change' }],
  ['WIN', { type: 'win' }],
  ['LOSE', { type: 'lose' }],
]);

function parseHint(line: string): Hint[] {
  const [, x, y, text = ''] = /^(-?\d{1,9}) (-?\d{1,9})(?: (.*))?$/s.exec(line) ?? [];
  return x === undefined ? [] : [{ x: Number(x), y: Number(y), text }];
}

/** Reads either dialect. */
export function parseReply(frame: Buffer): Reply {
  const text = frame.toString().trimEnd();
  const bare = BARE_REPLIES.get(text);
  if (bare) return bare;
  const lines = text.split('\n').map((line) => line.trimEnd());
  const first = lines.shift() ?? '';
  if (first === 'LOOKREPLY') return { type: 'lookReply', rows: lines };
  const [word, rest] = wordAndRest(first);
  if (word === 'HELLO') return { type: 'helloReply', name: rest };
  if (word === 'FROM') return { type: 'from', name: rest };
  if (word === 'FAIL') return { type: 'fail', text: rest };
  if (word === 'MESSAGE') return { type: 'message', text: rest };
  if (/^[-+]?\d{1,9}$/.test(rest)) {
    const number = Number(rest);
    if (word === 'GOAL' || word === 'GOLD') return { type: 'goal', gold: number };
    if (word === 'HITMOD') return { type: 'hitMod', by: number };
    if (word === 'TREASUREMOD') return { type: 'treasureMod', by: number };
    const hints = word === 'RENDERHINT' ? lines.flatMap(parseHint) : undefined;
    if (hints?.length === number) return { type: 'renderHint', hints };
  }
  return BARE_REPLIES.get(first) ?? { type: 'unknown', text };
}

const LF = 0x0a;

/** Where `count` more lines end. */
function skipLines(held: Buffer, from: number, count: number): number | undefined {
  let end = from;
  for (let line = 0; line < count; line++) {
    end = held.indexOf(LF, end) + 1;
    if (end === 0) return undefined;
  }
  return end;
}

/** A view is square, so its first row says how many follow. RENDERHINT gives its own count. */
export const measureReply: Measure = (held) => {
  const end = skipLines(held, 0, 1);
  if (end === undefined) return undefined;
  const first = held.toString('latin1', 0, end).trimEnd();
  if (first !== 'LOOKREPLY') {
    return skipLines(held, end, Number(/^RENDERHINT (\d{1,9})$/.exec(first)?.[1] ?? 0));
  }
  return measureView(held, end);
};

const isRow = (row: string, side: number): boolean => row.length === side && !/\s/.test(row);

/** A square of tiles, with one at its centre. */
export function isView(rows: readonly string[]): boolean {
  return rows.length % 2 === 1 && rows.every((row) => isRow(row, rows.length));
}

/** It ends early at a line that cannot be its row, since the rest may never come. */
function measureView(held: Buffer, from: number): number | undefined {
  let side: number | undefined;
  for (let [start, count] = [from, 1]; ; count++) {
    const end = skipLines(held, start, 1);
    if (end === undefined) return undefined;
    const row = held.toString('latin1', start, end).trimEnd();
    side ??= row.length;
    if (count >= side || !isRow(row, side)) return end;
    start = end;
  }
}

const hasText = (message: Message): boolean =>
  (message.type !== 'invalid' && message.type !== 'unknown') || message.text !== '';

export function serverCodec(dialect: Dialect): Codec<Command, Reply> {
  const parse = (frame: Buffer): Command => parseCommand(frame.toString());
  return {
    decode: pipe(
      frames({ measure: endingWith('\n'), limitBytes: MAX_COMMAND_BYTES, parse }),
      filter<Command>(hasText),
    ),
    encode: (reply) => Buffer.from(`${textOf(reply, dialect)}\n`),
  };
}

export const clientCodec: Codec<Reply, Command> = {
  decode: pipe(
    frames({ measure: measureReply, limitBytes: MAX_REPLY_BYTES, parse: parseReply }),
    filter<Reply>(hasText),
  ),
  encode: (command) => Buffer.from(`${textOf(command)}\n`),
};
