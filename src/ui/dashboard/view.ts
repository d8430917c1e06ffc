import { run, widthOf, type Line, type Size } from '../line.js';

/** What the terminal shows. A key is its character, or a name such as `up`, `space` or `enter`. */
export interface View {
  /** Set when the viewer has asked to leave. */
  readonly isClosed: boolean;
  press(key: string): void;
  tick(realMs: number): void;
  draw(size: Size, colour: boolean): Line[];
}

const MAX_TYPED = 900;

/** A line being typed. */
export class Prompt {
  constructor(
    private readonly label: string,
    public typed = '',
  ) {}

  /** Takes a key. Enter gives the line, and starts a new one. */
  press(key: string): string | undefined {
    const { typed } = this;
    const character = key === 'space' ? ' ' : key;
    if (key === 'enter' || key === 'ctrl-u') this.typed = '';
    else if (key === 'backspace') this.typed = Array.from(typed).slice(0, -1).join('');
    else if (Array.from(character).length === 1 && typed.length < MAX_TYPED)
      this.typed += character;
    return key === 'enter' ? typed.trim() : undefined;
  }

  draw(width: number, hint: string): Line {
    let shown = Array.from(this.typed).slice(-width);
    while (shown.length > 0 && run(this.label + shown.join('')).width >= width)
      shown = shown.slice(1);
    return [
      run(this.label, 'accent'),
      run(shown.join('')),
      run('█'),
      ...(this.typed ? [] : [run(` ${hint}`, 'dim')]),
    ];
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
