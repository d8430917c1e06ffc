import { finalize, mergeMap, of } from 'rxjs';
import { encode, type IrcLine, type LineBatch } from '../codec/index.js';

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
  private last: { message: IrcLine | LineBatch; bytes: Buffer } | undefined;

  /** Marks the time in which each read is worked through. */
  readonly reading = mergeMap((chunk: Buffer) => {
    this.isReading = true;
    return of(chunk).pipe(finalize(() => this.endRead()));
  });

  /** A line for a channel is encoded for the first member, and the rest share its bytes. */
  encode(message: IrcLine | LineBatch): Buffer {
    if (this.last?.message !== message) {
      const lines = 'lines' in message ? message.lines : [message];
      this.last = { message, bytes: Buffer.concat(lines.map(encode)) };
    }
    return this.last.bytes;
  }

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

  private endRead(): void {
    this.isReading = false;
    this.flush();
  }
}
