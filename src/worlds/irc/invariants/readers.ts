import type { Entry } from '../../../actors/journal.js';
import type { Violate } from '../../checker.js';

/** A client that has read this lately is reading. */
const STEADY_MS = 5000;

/** Where both ends are in the journal: no server cuts off a client that is still reading. */
export class ReaderChecker {
  /** When each client last read, by its link. */
  private readonly readMs = new Map<string, number>();
  /** A reset is the server's own doing if it has blamed the peer just before. */
  private blamed: Extract<Entry, { type: 'blame' }> | undefined;

  constructor(
    private readonly servers: ReadonlySet<string>,
    private readonly violate: Violate,
  ) {}

  see(entry: Entry): void {
    const { blamed } = this;
    const { host, t } = entry;
    this.blamed = entry.type === 'blame' ? entry : undefined;
    if (!this.servers.has(host)) {
      if (entry.type === 'read') this.readMs.set(entry.link, t);
      else if (entry.type === 'close') this.readMs.delete(entry.link);
    } else if (entry.type === 'close' && entry.by === 'reset') {
      const isCutOff = blamed?.host === host && blamed.peer === entry.peer && blamed.t === t;
      if (!isCutOff || t - (this.readMs.get(entry.link) ?? -Infinity) > STEADY_MS) return;
      this.violate('fair-share', `${host} cut off ${entry.peer}, who was reading`);
    }
  }
}
