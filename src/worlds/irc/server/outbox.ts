import { Observable, type MonoTypeOperatorFunction } from 'rxjs';
import type { Bundle } from '../bundle.js';
import type { Line } from '../line.js';
import type { Peer } from './peer.js';

/** Lines for the same audience, which clients and servers get in different forms. */
export interface Mailing {
  readonly origin: object;
  readonly target: string;
  readonly clients: { readonly peers: readonly Peer[]; readonly lines: Line[] };
  readonly links: { readonly peers: readonly Peer[]; readonly lines: Line[] };
}

/**
 * Gathers what one read says to one channel, so that a burst costs a write for each member, and not
 * for each member and line. Any other line sends the mailing first, so nothing changes its order.
 */
export class Outbox {
  mailing: Mailing | undefined;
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
    const { mailing } = this;
    if (!mailing) return;
    this.mailing = undefined;
    for (const { peers, lines } of [mailing.clients, mailing.links]) {
      const message: Line | Bundle = (lines.length === 1 && lines[0]) || { type: 'bundle', lines };
      for (const peer of peers) peer.send(message);
    }
  }
}
