import { wrap, type Line, type Size } from '../line.js';
import { rule } from './view.js';

/** How many lines a key moves in a list, where `page` is the list's height. */
export function scrollOf(key: string, page: number): number | undefined {
  const moves: Readonly<Record<string, number>> = {
    up: -1,
    k: -1,
    down: 1,
    j: 1,
    pageup: -page,
    pagedown: page,
    home: -Infinity,
    end: Infinity,
  };
  return Object.hasOwn(moves, key) ? moves[key] : undefined;
}

/** A text that may be longer than the screen. */
export class Reader {
  private top = 0;
  private page = 1;
  private wrapped: { width: number; lines: Line[] } | undefined;

  constructor(
    private readonly title: string,
    private readonly lines: readonly Line[],
  ) {}

  /** False for a key that does not scroll. */
  press(key: string): boolean {
    const by = scrollOf(key, this.page);
    const last = (this.wrapped?.lines ?? this.lines).length - this.page;
    this.top = Math.max(0, Math.min(last, this.top + (by ?? 0)));
    return by !== undefined;
  }

  draw({ width, height }: Size): Line[] {
    if (this.wrapped?.width !== width)
      this.wrapped = { width, lines: this.lines.flatMap((line) => wrap(line, width)) };
    const { lines } = this.wrapped;
    this.page = height - 1;
    const shown = lines.slice(this.top, this.top + this.page);
    const part =
      shown.length < lines.length
        ? `, lines ${this.top + 1} to ${this.top + shown.length} of ${lines.length}`
        : '';
    return [rule(this.title + part, width), ...shown];
  }
}
