import { isDeepStrictEqual } from 'node:util';
import type { Entry, Tagged } from '../../../../actors/journal.js';
import type { Violate } from '../../../checker.js';

/** Each end of a connection must hear what the other sent, however the bytes were cut up. */
export class TransitChecker {
  private readonly toServer = new Map<string, Tagged[]>();
  private readonly toClient = new Map<string, Tagged[]>();

  constructor(private readonly violate: Violate) {}

  see(entry: Entry): void {
    if (entry.type !== 'sent' && entry.type !== 'heard') return;
    const { type, host, link, peer, message } = entry;
    const way = (type === 'heard') === (host === 'server') ? this.toServer : this.toClient;
    const queue = way.get(link) ?? [];
    way.set(link, queue);
    if (type === 'sent') {
      queue.push(message);
      return;
    }
    const sent = queue.shift();
    if (isDeepStrictEqual(sent, message)) return;
    const show = (what: unknown): string => JSON.stringify(what ?? 'nothing').slice(0, 200);
    this.violate('heard-as-sent', `${host} heard ${show(message)}, but ${peer} sent ${show(sent)}`);
  }
}
