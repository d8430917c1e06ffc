import { quoted } from '../../../actors/printable.js';
import {
  changesIn,
  characterBytes,
  isNumeric,
  isSpeech,
  LINE_BYTES,
  nickIn,
  same,
  type Line,
} from './lines.js';

/** A name in any case, a text byte for byte, whatever has this shape, or anything at all. */
export type Param = string | { readonly text: string } | RegExp | undefined;

/** A line that a server is to send. Parameters past those given are free. */
export interface Due {
  /** The prefix, if it is prescribed. */
  readonly from?: string | undefined;
  readonly command: string;
  readonly params: readonly Param[];
  /** The RFC does not demand it, so only a server that keeps this world's choices must send it. */
  readonly isChoice?: boolean;
}

export interface Fault {
  readonly invariant: string;
  readonly detail: string;
}

/** The end of the connection, as if it were its last line. */
export const CLOSE = 'a close';

/** Where several of these errors apply, the RFC does not say which to give. */
const ALIKE = ['401 403 441 442', '411 412 461', '433 436', '442 482', '431 461', '409 461'];
/** The replies that no server may add of its own accord. */
const MEANINGFUL = /^(001|30[1-356]|31[1458]|32[234]|33[12]|341|35[23]|36[4-9]|381|4(?!22)..|50.)$/;
/** What keeps the tables of linked servers alike. */
const SHARED_STATE = /^(SERVER|SQUIT|NICK|USER|QUIT|KILL|JOIN|PART|KICK|MODE|TOPIC|AWAY)$/;
/** Any server may cut a text that is longer. */
const SAFE_TEXT_BYTES = 80;
const LONGEST_CHARACTER_BYTES = 4;
const REMEMBERED_MESSAGES = 20;

/** Holds what a server sent on one connection against what was due there. */
export class Outbox {
  isLink = false;
  private due: (Due & { readonly atMs: number })[] = [];
  private sent: (Line & { readonly atMs: number })[] = [];
  private delivered: string[] = [];

  constructor(private readonly peer: string) {}

  get isEmpty(): boolean {
    return this.sent.length === 0 && this.due.length === 0;
  }

  /** Nothing is open but what the server is free to leave out. */
  get isAnswered(): boolean {
    return this.sent.length === 0 && this.due.every(({ isChoice }) => isChoice);
  }

  owe(due: Due, atMs: number): void {
    this.due.push({ ...due, atMs });
  }

  add(line: Line, atMs: number): void {
    for (const params of itemsOf(line.command, line.params))
      this.sent.push({ ...line, params, atMs });
  }

  forgive(command?: string): void {
    this.due = this.due.filter((due) => command !== undefined && due.command !== command);
  }

  /** Pairs lines off. What was sent by `sentByMs`, or due by `dueByMs`, must find its partner. */
  settle(isStrict: boolean, sentByMs: number, dueByMs: number): Fault | undefined {
    const unexplained = [];
    for (const line of this.sent) {
      const at = this.due.findIndex((due) => matches(due, line, isStrict));
      const due = this.due[at];
      if (due) {
        const skipped = this.due.slice(0, at).find((each) => this.precedes(each, due, isStrict));
        if (skipped) return this.overtook(line, skipped);
        this.due.splice(at, 1);
        if (isSpeech(line.command))
          this.delivered = [...this.delivered.slice(1 - REMEMBERED_MESSAGES), line.text];
      } else if (isStrict || !this.isHarmless(line)) {
        if (line.atMs <= sentByMs) return this.undue(line);
        unexplained.push(line);
      }
    }
    this.sent = unexplained;
    const late = this.due.find(({ atMs, isChoice }) => atMs <= dueByMs && (isStrict || !isChoice));
    this.due = this.due.filter(({ atMs }) => atMs > dueByMs);
    return late && this.missing(late);
  }

  /** The rows of one answer come in any order, but what a user says does not. */
  private precedes(earlier: Due, later: Due, isStrict: boolean): boolean {
    if (isSpeech(earlier.command) && isSpeech(later.command) && earlier.from === later.from)
      return true;
    return isStrict && !this.isLink && earlier.command !== later.command;
  }

  private isHarmless({ command }: Line): boolean {
    if (isSpeech(command)) return false;
    return this.isLink || command === CLOSE || (isNumeric(command) && !MEANINGFUL.test(command));
  }

  private overtook(line: Line, skipped: Due): Fault {
    const detail = `sent ${this.peer} ${quoted(line.text)} before ${show(skipped)}`;
    return { invariant: isSpeech(skipped.command) ? 'once-in-order' : 'right-reply', detail };
  }

  private undue({ command, text }: Line): Fault {
    const sent = `sent ${this.peer} ${quoted(text)}`;
    if (this.delivered.includes(text))
      return { invariant: 'once-in-order', detail: `${sent} twice` };
    const [next] = this.due;
    const detail = `${sent}, where ${next ? show(next) : 'nothing'} was due`;
    return { invariant: isSpeech(command) ? 'no-outsider' : this.invariantOf(command), detail };
  }

  private missing(due: Due): Fault {
    const invariant = isSpeech(due.command) ? 'none-missed' : this.invariantOf(due.command);
    return { invariant, detail: `never sent ${this.peer} ${show(due)}` };
  }

  private invariantOf(command: string): string {
    return this.isLink && SHARED_STATE.test(command) ? 'servers-agree' : 'right-reply';
  }
}

/** A server may pack names or changes of mode into lines as it likes, so each is taken alone. */
export function itemsOf(command: string, params: readonly string[]): (readonly string[])[] {
  const [target = ''] = params;
  if (command === 'MODE') {
    const changes = changesIn(params.slice(1));
    if (changes.length === 0) return [params];
    return changes.map(({ sign, letter, param = '' }) => [target, sign + letter, param]);
  }
  if (!/^(302|303|319|353)$/.test(command)) return [params];
  // The RFC's 353 lacks the channel's kind.
  const head =
    command === '353' && params.length === 3 ? [target, '=', params[1] ?? ''] : params.slice(0, -1);
  return (params.at(-1) ?? '')
    .trim()
    .split(/ +/)
    .map((word) => [...head, word]);
}

function matches({ from, command, params }: Due, line: Line, isStrict: boolean): boolean {
  if (command !== line.command)
    return (
      !isStrict &&
      isNumeric(command) &&
      isNumeric(line.command) &&
      ALIKE.some((codes) => codes.includes(command) && codes.includes(line.command))
    );
  const { prefix = '' } = line;
  if (from !== undefined && !(isStrict ? from === prefix : same(nickIn(from), nickIn(prefix))))
    return false;
  return params.every((wanted, n) => {
    const given = line.params[n] ?? '';
    const isCut = n >= line.params.length - 1 && isFull(line, params);
    if (wanted === undefined) return true;
    if (wanted instanceof RegExp) return isCut || wanted.test(given);
    // What is no word cannot be echoed in the middle of a line.
    if (typeof wanted === 'string')
      return same(wanted, given) || isCut || /^:| /.test(wanted) || (!wanted && given === '*');
    if (!isStrict && given.length >= SAFE_TEXT_BYTES)
      return wanted.text.startsWith(given) || given.startsWith(wanted.text);
    return isCut ? wanted.text.startsWith(given) : wanted.text === given;
  });
}

/** Whether the line had no room for the next character that was due. */
function isFull({ text, params }: Line, due: readonly Param[]): boolean {
  const room = LINE_BYTES - text.length;
  if (room <= 0 || room >= LONGEST_CHARACTER_BYTES) return room <= 0;
  const rest = due.slice(params.length - 1);
  if (rest[0] instanceof RegExp) return true;
  const words = rest.map((each) => (typeof each === 'object' && 'text' in each ? each.text : each));
  const missing = words.join(' ').slice(params.at(-1)?.length).replace(/^ /, '');
  return characterBytes(missing, 0) > room;
}

function show({ from, command, params }: Due): string {
  if (command === CLOSE) return CLOSE;
  const words = params.map((param) => {
    if (param === undefined || param instanceof RegExp) return param?.toString() ?? '…';
    return typeof param === 'string' ? param : `:${param.text}`;
  });
  return quoted([...(from ? [`:${from}`] : []), command, ...words].join(' '));
}
