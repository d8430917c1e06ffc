import { finalize, mergeMap, of } from 'rxjs';
import { encode, type Command, type IrcLine, type LineBatch } from '../codec/index.js';
import { forClients, forServers, type Origin, type Peer, type User } from './records.js';

/** A PRIVMSG or a NOTICE. */
export type Speech = [origin: Origin, type: Command, target: string, text: string];

/** Those who get lines in one form: clients, or servers. */
type Audience = { peers: Peer[]; lines: IrcLine[] };

/**
 * Gathers what one read says to one channel, so that a burst costs a write for each member, and not
 * for each member and line. Any other line sends the batch first, so nothing changes its order.
 */
export class Batcher {
  private pending?: { origin: Origin; target: string; clients: Audience; links: Audience };
  private last?: { message: IrcLine | LineBatch; bytes: Buffer };
  private isReading = false;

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

  /** To each of the users but its origin, and once along each link that leads to some. */
  multicast(users: Iterable<User>, ...speech: Speech): void {
    const [origin, , target] = speech;
    if (this.pending?.origin !== origin || this.pending.target !== target) {
      this.flush();
      const [clients, links] = [new Array<Peer>(), new Set<Peer>()];
      for (const { route } of users) {
        if (route === origin.route) continue;
        if (route.server) links.add(route);
        else clients.push(route);
      }
      this.pending = {
        origin,
        target,
        clients: { peers: clients, lines: [] },
        links: { peers: [...links], lines: [] },
      };
    }
    this.pending.clients.lines.push(forClients(...speech));
    this.pending.links.lines.push(forServers(...speech));
    if (!this.isReading) this.flush();
  }

  flush(): void {
    const { pending } = this;
    if (!pending) return;
    this.pending = undefined;
    for (const { peers, lines } of [pending.clients, pending.links]) {
      const only = lines.length === 1 && lines[0];
      const message = only || ({ type: 'bundle', lines } as const);
      for (const peer of peers) peer.send(message);
    }
  }

  private endRead(): void {
    this.isReading = false;
    this.flush();
  }
}
