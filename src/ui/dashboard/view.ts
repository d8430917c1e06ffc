import { graphemesOf } from '../../worlds/engines/console/text.js';
import { run, widthOf, type Line, type Size } from '../line.js';

/** What the terminal shows. A key is its character, or a name such as `up`, `space` or `enter`. */
export interface View {
  /** Set when the viewer has asked to leave. */
  readonly isClosed: boolean;
  press(key: string): void;
  tick(realMs: number): void;
  draw(size: Size, colour: boolean): Line[];
}

export const MAX_TYPED = 16_384;
/** More than any character as a reader sees it. */
const TAIL = 64;
const CHARACTERS: Readonly<Record<string, string>> = { space: ' ', tab: '\t' };

function withoutLast(text: string): string {
  const last = [...graphemesOf(text.slice(-TAIL))].at(-1);
  return text.slice(0, text.length - (last?.segment.length ?? 0));
}

/** A line being typed. */
export class Prompt {
  /** More was typed than a line holds. Enter drops such a line, and never gives a part of it. */
  isOverfull = false;

  constructor(
    private readonly label: string,
    public typed = '',
  ) {}

  /** Takes a key. Enter gives the line, and starts a new one. */
  press(key: string): string | undefined {
    const { typed, isOverfull } = this;
    const character = CHARACTERS[key] ?? key;
    if (key === 'enter' || key === 'ctrl-u') [this.typed, this.isOverfull] = ['', false];
    else if (key === 'backspace') this.typed = withoutLast(typed);
    else if (Array.from(character).length === 1) {
      this.isOverfull ||= typed.length >= MAX_TYPED;
      if (!this.isOverfull) this.typed += character;
    }
    return key === 'enter' && !isOverfull ? typed.trim() : undefined;
  }

  draw(width: number, hint: string): Line {
    const label = run(this.label, 'accent');
    if (this.isOverfull) return [label, run('This line is too long. Ctrl-U clears it.', 'bad')];
    let shown = Array.from(this.typed.slice(-2 * width)).slice(-width);
    while (shown.length > 0 && run(this.label + shown.join('')).width >= width)
      shown = shown.slice(1);
    return [label, run(shown.join('')), run('█'), ...(this.typed ? [] : [run(` ${hint}`, 'dim')])];
  }
}

/** A titled line across the screen. */
export function rule(title: string, width: number): Line {
  const start = [run('─ ', 'dim'), run(title, 'accent'), run(' ')];
  return [...start, run('─'.repeat(Math.max(0, width - 3 - run(title).width)), 'dim')];
}

/** Exactly this many lines. */
export function block(lines: readonly Line[], height: number): Line[] {
  return Array.from({ length: Math.max(0, height) }, (_, row) => lines[row] ?? []);
}

/** Phrases such as `q quit` in one line: as many as fit, and always the last two. */
export function keyLine(phrases: readonly string[], width: number): Line {
  const parts = phrases.map((phrase, n) => {
    const [, key = '', does] = /^([^ :]*)[ :]*(.*)/s.exec(phrase) ?? [];
    return [run(key, 'accent'), run(` ${does}${n < phrases.length - 1 ? '  ' : ''}`, 'dim')];
  });
  while (parts.length > 2 && widthOf(parts.flat()) > width) parts.splice(-3, 1);
  return parts.flat();
}
