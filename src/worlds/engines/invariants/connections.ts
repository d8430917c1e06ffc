import type { Closer, Entry } from '../../../actors/journal.js';

/** Follows the bytes at one end of one connection. */
export interface ConnectionChecker {
  read(bytes: Buffer, t: number): void;
  sent(bytes: Buffer, t: number): void;
  /** Not called when its host stops or crashes, which ends the connection without a word. */
  closed?(by: Closer, t: number): void;
}

export type Opening = Extract<Entry, { type: 'open' }>;

/** Gives each end of a connection, for which `checkerFor` makes one, a checker of its own. */
export class Connections<C extends ConnectionChecker> {
  private readonly hosts = new Map<string, Map<string, C>>();

  constructor(private readonly checkerFor: (opening: Opening) => C | undefined) {}

  get open(): C[] {
    return [...this.hosts.values()].flatMap((links) => [...links.values()]);
  }

  see(entry: Entry): void {
    if (entry.type === 'open') {
      const checker = this.checkerFor(entry);
      if (!checker) return;
      const links = this.hosts.get(entry.host) ?? new Map<string, C>();
      this.hosts.set(entry.host, links.set(entry.link, checker));
    } else if (entry.type === 'read') {
      this.hosts.get(entry.host)?.get(entry.link)?.read(entry.bytes, entry.t);
    } else if (entry.type === 'sent') {
      this.hosts.get(entry.host)?.get(entry.link)?.sent(entry.bytes, entry.t);
    } else if (entry.type === 'close') {
      const links = this.hosts.get(entry.host);
      links?.get(entry.link)?.closed?.(entry.by, entry.t);
      links?.delete(entry.link);
    } else if (entry.type === 'stop') {
      this.hosts.delete(entry.host);
    }
  }
}
