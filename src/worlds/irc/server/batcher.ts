import { Observable, type MonoTypeOperatorFunction } from 'rxjs';
import type { IrcLine, LineBatch } from '../codec/line.js';

interface Recipient {
  send(message: IrcLine | LineBatch): void;
}

/** Lines for the same audience, which clients and servers get in different forms. */
export interface Multicast {
  readonly origin: object;
  readonly target: string;
  readonly clients: { readonly peers: readonly Recipient[]; readonly lines: IrcLine[] };
  readonly links: { readonly peers: readonly Recipient[]; readonly lines: IrcLine[] };
}

/**
 * Gathers what one read says to one channel, so that a burst costs a write for each member, and not
 * for each member and line. Any other line sends the batch first, so nothing changes its order.
 */
export class Batcher {
  pending: Multicast | undefined;
  isReading = false;

  /** Marks the time in which each read is worked through. */
  readonly reading: MonoTypeOperatorFunction<Buffer> = (chunk$) =>
    new Observable((subscriber) =>
      chunk$.subscribe({
        next: (chunk) => {
          this.isReading = true;
          subscriber.next(chunk);
          this.isReading = false;
          this.flush();
        },
        error: (error: unknown) => subscriber.error(error),
        complete: () => subscriber.complete(),
      }),
    );

  flush(): void {
    const { pending } = this;
    if (!pending) return;
    this.pending = undefined;
    for (const { peers, lines } of [pending.clients, pending.links]) {
      const message: IrcLine | LineBatch = (lines.length === 1 && lines[0]) || {
        type: 'bundle',
        lines,
      };
      for (const peer of peers) peer.send(message);
    }
  }
}
