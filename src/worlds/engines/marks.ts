import { rememberKey } from './recent.js';

/** Those that are easily taken for one another, or for a wreck, are left out. */
const LETTERS = Array.from('ABCDEFGHIJKLMNOPQRSTUVWXYZabdefghijkmnpqrtuyz');
const SINGLES = [...LETTERS, ...'23456789'];
/** Past this many names, marks repeat. */
const MAX_MARKS = SINGLES.length * (1 + LETTERS.length);

/** What tells one robot or player from the others, with colour or without. */
export interface Mark {
  readonly text: string;
  readonly tone: number;
}

/** Gives each name a mark of its own: a letter of the name while one is free, and two characters in a crowd. */
export class Marks {
  private readonly byName = new Map<string, Mark>();
  private readonly taken = new Set<string>();
  private given = 0;
  private spares = 0;

  /** `names` are those known at the start. The first with each initial gets it. */
  constructor(names: readonly string[] = []) {
    const initials = names.map((name) => this.take(lettersOf(name).slice(0, 1)));
    names.forEach((name, n) => this.give(name, initials[n]));
  }

  of(name: string): Mark {
    return this.byName.get(name) ?? this.give(name);
  }

  private give(name: string, text = this.take(lettersOf(name)) ?? this.spare()): Mark {
    return rememberKey(this.byName, name, { text, tone: this.given++ }, MAX_MARKS);
  }

  private take(wanted: readonly string[]): string | undefined {
    const free = wanted.find((letter) => !this.taken.has(letter));
    if (free) this.taken.add(free);
    return free;
  }

  private spare(): string {
    const n = this.spares++ % MAX_MARKS;
    const first = LETTERS[Math.floor(n / SINGLES.length) - 1];
    const last = SINGLES[n % SINGLES.length] ?? '';
    return first ? first + last : (this.take([last]) ?? this.spare());
  }
}

function lettersOf(name: string): string[] {
  return name.toUpperCase().match(/[A-Z]/g) ?? [];
}

/** A unit's two columns: its mark, and a sign beside it if the mark leaves room. */
export function signed({ text }: Pick<Mark, 'text'>, sign: string): string {
  return (text + sign).slice(0, 2);
}
