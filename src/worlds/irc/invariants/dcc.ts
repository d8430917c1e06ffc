import { createHash } from 'node:crypto';
import type { Entry } from '../../../actors/journal.js';
import type { Address } from '../../../actors/network.js';
import type { Violate } from '../../checker.js';
import type { ConnectionChecker, Opening } from '../../engines/invariants/connections.js';
import { sha256Of } from '../../engines/sha256.js';
import type { Note } from '../notes.js';

const placeOf = ({ host, port }: Address): string =>
  `${host.includes(':') ? host : host.split('.').reduce((sum, part) => sum * 256 + Number(part), 0)} ${port}`;

/** DCC: a client stores exactly the bytes that were offered and sent to it, and counts them truly. */
export class DccChecker {
  /** By address and port as an offer writes them: the size of a file, or undefined for a chat. */
  private readonly offers = new Map<string, number | undefined>();
  /** By host, the files that it has read whole: their hashes, each with its sender. */
  private readonly received = new Map<string, Map<string, string>>();
  /** By host, the hashes of the files that it notes as offered. */
  private readonly noted = new Map<string, Set<string>>();

  constructor(
    private readonly violate: Violate,
    private readonly saw: (what: string) => void,
  ) {}

  readonly offered = (offer: string): void => {
    const [, kind, place = '', size] =
      /^(SEND|CHAT) (?:"[^"]*"|\S+) (\S+ \d+)(?: (\d+))?/i.exec(offer) ?? [];
    if (kind) this.offers.set(place, /SEND/i.test(kind) ? Number(size) : undefined);
  };

  isDirect({ dialled, remote }: Opening): boolean {
    return !dialled || this.offers.has(placeOf(remote));
  }

  /** Follows the receiving end of a file. */
  checkerFor({ host, peer, dialled, remote }: Opening): ConnectionChecker | undefined {
    const size = dialled ? this.offers.get(placeOf(remote)) : undefined;
    if (size === undefined) return undefined;
    const hash = createHash('sha256');
    let [total, counts] = [0, Buffer.alloc(0)];
    const read = (bytes: Buffer): void => {
      hash.update(bytes);
      total += bytes.length;
      if (total !== size) return;
      const files = this.received.get(host) ?? new Map<string, string>();
      this.received.set(host, files.set(hash.copy().digest('hex'), peer));
    };
    read(Buffer.alloc(0));
    let last = 0;
    const sent = (bytes: Buffer): void => {
      for (
        counts = Buffer.concat([counts, bytes]);
        counts.length >= 4;
        counts = counts.subarray(4)
      ) {
        const count = counts.readUInt32BE();
        if (count > total || count < last)
          this.violate(
            'right-answer',
            `${host} counted ${count} bytes of a file, and had read ${total}`,
          );
        last = count;
      }
    };
    return { read, sent };
  }

  see(entry: Entry<{ type: string }, Note>): void {
    const { host } = entry;
    if (entry.type === 'note' && entry.note.type === 'offered')
      this.noted.set(host, (this.noted.get(host) ?? new Set<string>()).add(entry.note.sha256));
    if (entry.type !== 'file' || !entry.bytes) return;
    const sha256 = sha256Of(entry.bytes);
    const sender = this.received.get(host)?.get(sha256);
    if (sender === undefined || this.noted.get(sender)?.has(sha256) === false)
      this.violate(
        'file-intact',
        `${host} stored ${entry.name}, which is no file that was offered`,
      );
    else this.saw('a file arrives by DCC');
  }
}
