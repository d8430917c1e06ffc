// The protocol's lines, as the spec gives them. Both dialects are read.

export interface Command {
  /** `junk` is any line that the spec does not define. */
  readonly word:
    'HELLO' | 'LOOK' | 'MOVE' | 'ATTACK' | 'PICKUP' | 'SHOUT' | 'ENDTURN' | 'junk' | 'blank';
  readonly argument: string;
  readonly line: string;
  /** With its line end. */
  readonly bytes: number;
}

export interface Reply {
  /** In the original dialect. */
  readonly word: string;
  readonly argument: string;
  /** Its first line, as it was sent. */
  readonly line: string;
  /** The rows of a view, or the hints. */
  readonly body: string[];
}

export const ACTIONS: readonly string[] = ['MOVE', 'ATTACK', 'PICKUP', 'ENDTURN'];
const BARE_COMMANDS = ['LOOK', 'PICKUP', 'ENDTURN'] as const;
/** Each word in the original dialect. A literal is much faster to compare than a slice of a line. */
const WORDS = new Map<string, string>([
  ...['LOOKREPLY', 'SUCCEED', 'CHANGE', 'STARTTURN', 'ENDTURN'].map(
    (word) => [word, word] as const,
  ),
  ['GOLD', 'GOAL'],
  ['SUCCESS', 'SUCCEED'],
]);

class Lines {
  /** A character for each byte of the unfinished line. */
  held = '';

  /** Each finished line, as text without its trailing blanks, and its length in bytes. */
  protected split(bytes: Buffer, visit: (line: string, length: number) => void): void {
    const text = this.held + bytes.toString('latin1');
    const isAscii = !/[\x80-\xff]/.test(text);
    let start = 0;
    for (let end; (end = text.indexOf('\n', start)) >= 0; start = end + 1) {
      const raw = text.slice(start, end);
      visit((isAscii ? raw : Buffer.from(raw, 'latin1').toString()).trimEnd(), raw.length + 1);
    }
    this.held = text.slice(start);
  }
}

function firstWordOf(line: string): string {
  const space = line.indexOf(' ');
  return space < 0 ? line : line.slice(0, space);
}

function commandOf(line: string, bytes: number): Command {
  const bare = BARE_COMMANDS.find((word) => word === line);
  if (bare) return { word: bare, argument: '', line, bytes };
  const word = firstWordOf(line);
  const written = line.slice(word.length + 1);
  if ((word === 'MOVE' || word === 'ATTACK') && /^[NESW]$/.test(written))
    return { word, argument: written, line, bytes };
  // Passed on, a control character could end a line for another client.
  const argument = written.replace(/[\x00-\x1f\x7f-\x9f\u2028\u2029]/g, ' ').trim();
  if (word === 'SHOUT' || (word === 'HELLO' && argument)) return { word, argument, line, bytes };
  return { word: line ? 'junk' : 'blank', argument, line, bytes };
}

function replyOf(line: string): Reply {
  const word = firstWordOf(line);
  return {
    word: WORDS.get(word) ?? word,
    argument: line.slice(word.length + 1),
    line,
    body: [],
  };
}

export class CommandReader extends Lines {
  read(bytes: Buffer): Command[] {
    const commands: Command[] = [];
    this.split(bytes, (line, length) => commands.push(commandOf(line, length)));
    return commands;
  }
}

export class ReplyReader extends Lines {
  private unfinished: Reply | undefined;

  read(bytes: Buffer): Reply[] {
    const replies: Reply[] = [];
    this.split(bytes, (line) => {
      this.unfinished?.body.push(line);
      const reply = this.unfinished ?? replyOf(line);
      this.unfinished = reply.body.length < bodyLength(reply) ? reply : undefined;
      if (!this.unfinished) replies.push(reply);
    });
    return replies;
  }
}

/** A view is square, so its first row says how many there are. */
function bodyLength({ word, argument, body }: Reply): number {
  if (word === 'LOOKREPLY') return body[0]?.length ?? 1;
  return word === 'RENDERHINT' ? Number(argument) : 0;
}

/** A message in one form, whatever its dialect and the order of its hints. */
export function textOf({ word, argument, body }: Reply): string {
  const first = argument ? `${word} ${argument.replace(/^\+(?=\d)/, '')}` : word;
  return body.length > 0 ? [first, ...body.toSorted()].join('\n') : first;
}
