import type { Violate } from '../../../checker.js';
import { RoomsModel } from './rooms-model.js';

/**
 * A server's rooms or accounts, as the pages share them out: a connection holds at most 100, and at
 * most half. The last tenth is for those that hold none. What nobody holds is no reason to refuse.
 */
export class LimitModel<C> {
  private readonly holders = new RoomsModel<C>();

  constructor(
    readonly what: 'room' | 'account',
    readonly total: number,
    /** How many there are, held or not. */
    private readonly count: () => number,
  ) {}

  get isFull(): boolean {
    return this.count() >= this.total;
  }

  isSpent(client: C): boolean {
    const [own, free] = [this.heldBy(client).length, this.total - this.holders.size];
    if (own === 0) return free <= 0;
    return own >= 100 || 2 * (own + 1) > this.total || 10 * free <= this.total;
  }

  heldBy(client: C): string[] {
    return this.holders.roomsOf(client);
  }

  hold(client: C, name: string): void {
    this.release(name);
    this.holders.join(name, client);
  }

  /** It is no client's, and still may not be dropped. */
  keep(name: string): void {
    this.release(name);
    this.holders.open(name);
  }

  release(name: string): void {
    this.holders.remove(name);
  }

  checkEviction(name: string, violate: Violate): void {
    const why = this.holders.exists(name)
      ? 'it was in use, or kept for good'
      : !this.isFull && 'there was space';
    if (why) violate('fair-share', `the server dropped the ${this.what} ${name}, though ${why}`);
  }
}
