import type { Alarm } from './agenda.js';
import type { End } from './end.js';

interface Expected<P> {
  readonly name: string;
  readonly alarm: Alarm;
  readonly onGiven: ((packet: P) => void) | undefined;
}

/** The answers that what a host has just read calls for, by names such as `ACK 1 to server`. */
export class Answers<P> {
  private readonly expected = new Set<Expected<P>>();

  constructor(private readonly end: End) {}

  /** The answer may come at once, and if it `isOwed` it must. */
  expect(name: string, isOwed: boolean, onGiven?: (packet: P) => void): void {
    this.demand(isOwed ? 'answers' : undefined, name, onGiven);
  }

  /** The answer must come at once, or else this invariant is broken. */
  demand(invariant: string | undefined, name: string, onGiven?: (packet: P) => void): void {
    const alarm = this.end.whenLate(0, () => {
      this.expected.delete(answer);
      if (invariant) this.end.miss(invariant, `sent no ${name}`);
    });
    const answer = { name, alarm, onGiven };
    this.expected.add(answer);
  }

  /** Returns whether the packet was expected, under one of these names. */
  give(packet: P, ...names: readonly string[]): boolean {
    const answer = [...this.expected].findLast(({ name }) => names.includes(name));
    if (!answer) return false;
    this.expected.delete(answer);
    answer.alarm.cancel();
    answer.onGiven?.(packet);
    return true;
  }

  /** The packet has no meaning but as an answer. */
  mustGive(packet: P, name: string, ...others: readonly string[]): void {
    if (this.give(packet, name, ...others)) return;
    this.end.violate('answers', `sent ${name}, which nothing called for`);
  }
}
