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
const ORIGINAL_WORDS = new Map([
  ['GOLD', 'GOAL'],
  ['SUCCESS', 'SUCCEED'],
]);

class Lines {
  /** A character for each byte of the unfinished line. */
  held = '';

  protected split(bytes: Buffer): string[] {
    const lines = (this.held + bytes.toString('latin1')).split('\n');
    this.held = lines.pop() ?? '';
    return lines;
  }
}

function partsOf(raw: string): { line: string; word: string; argument: string } {
  const line = (/[\x80-\xff]/.test(raw) ? Buffer.from(raw, 'latin1').toString() : raw).trimEnd();
  const [word = ''] = line.split(' ', 1);
  return { line, word, argument: line.slice(word.length + 1) };
}

function commandOf(raw: string): Command {
  const { line, word, argument: written } = partsOf(raw);
  // Passed on, a control character could end a line for another client.
  const argument = written.replace(/[\x00-\x1f\x7f-\x9f\u2028\u2029]/g, ' ').trim();
  const rest = { argument, line, bytes: raw.length + 1 };
  if (line === 'LOOK' || line === 'PICKUP' || line === 'ENDTURN') return { word: line, ...rest };
  if ((word === 'MOVE' || word === 'ATTACK') && /^[NESW]$/.test(written)) return { word, ...rest };
  if (word === 'SHOUT' || (word === 'HELLO' && argument)) return { word, ...rest };
  return { word: line ? 'junk' : 'blank', ...rest };
}

export class CommandReader extends Lines {
  read(bytes: Buffer): Command[] {
    return this.split(bytes).map(commandOf);
  }
}

export class ReplyReader extends Lines {
  private unfinished: Reply | undefined;

  read(bytes: Buffer): Reply[] {
    return this.split(bytes).flatMap((raw) => {
      const { line, word, argument } = partsOf(raw);
      this.unfinished?.body.push(line);
      const reply = this.unfinished ?? {
        word: ORIGINAL_WORDS.get(word) ?? word,
        argument,
        line,
        body: [],
      };
      this.unfinished = reply.body.length < bodyLength(reply) ? reply : undefined;
      return this.unfinished ? [] : [reply];
    });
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
  return [first, ...body.toSorted()].join('\n');
}
