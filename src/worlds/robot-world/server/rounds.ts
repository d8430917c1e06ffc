import type { Host } from '../../../actors/host.js';
import { printable } from '../../../actors/printable.js';
import { nameKey } from '../codec/messages.js';

/** Tells the host how the fight goes. A round is won by the robot that is left after a death. */
export class Rounds {
  /** The run's own robots that are still to come. Nobody wins before them. */
  private readonly awaited: Set<string>;
  private hasDeath = false;

  constructor(
    private readonly host: Host,
    expected: readonly string[],
  ) {
    this.awaited = new Set(expected.map(nameKey));
  }

  joined(name: string): void {
    this.awaited.delete(nameKey(name));
    this.tell(`${name} joined`);
  }

  left(name: string): void {
    this.tell(`${name} left`);
  }

  died(story: string): void {
    this.hasDeath = true;
    this.tell(story);
  }

  /** Ends the round, if these are all the robots and one of them has won it. */
  winnerAmong<R extends { readonly name: string }>(robots: ReadonlyMap<string, R>): R | undefined {
    if (robots.size > 1 || !this.hasDeath || this.awaited.size > 0) return undefined;
    this.hasDeath = false;
    const [winner] = robots.values();
    if (winner) this.tell(`${winner.name} won as the last robot standing`);
    return winner;
  }

  private tell(text: string): void {
    this.host.log(printable(text));
  }
}
