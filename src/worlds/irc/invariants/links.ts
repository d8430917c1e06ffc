import type { Entry } from '../../../actors/journal.js';
import { LineReader, parse } from './lines.js';

export interface Link {
  readonly ends: readonly [string, string];
  /** The ends that hold it open, and those that have read the other's SERVER. */
  readonly open: Set<string>;
  readonly greeted: Set<string>;
  /** The bytes sent, either way, that have not yet been read. */
  underWay: number;
  /** For each end, its way in until the greeting. */
  readonly readers: readonly [LineReader, LineReader];
}

function isUp({ open, greeted }: Link): boolean {
  return open.size === 2 && greeted.size === 2;
}

export function isQuiet(link: Link): boolean {
  return isUp(link) && link.underWay === 0;
}

/** Follows the connections between a run's servers, from their traffic alone. */
export class LinkModel {
  readonly all = new Map<string, Link>();
  /** When one last came up or went down. */
  changedMs = 0;

  constructor(readonly servers: ReadonlySet<string>) {}

  /** Takes a server's entry. */
  see(entry: Entry): void {
    if (this.follow(entry)) this.changedMs = entry.t;
  }

  /** The servers that can be reached from this one, itself included. */
  around(server: string): Set<string> {
    const reached = new Set([server]);
    const up = [...this.all.values()].filter(isUp);
    for (const here of reached) {
      for (const { ends } of up) if (ends.includes(here)) reached.add(ends[0]).add(ends[1]);
    }
    return reached;
  }

  /** Says whether the shape of the network changed. */
  private follow(entry: Entry): boolean {
    const { host } = entry;
    if (entry.type === 'stop' || entry.type === 'start') {
      for (const name of this.all.keys()) this.close(name, host);
      return true;
    }
    if (!('link' in entry) || !this.servers.has(entry.peer)) return false;
    const link = this.all.get(entry.link) ?? newLink(host, entry.peer);
    if (entry.type === 'open') {
      this.all.set(entry.link, link);
      link.open.add(host);
    } else if (entry.type === 'close') {
      this.close(entry.link, host);
      return link.greeted.size === 2;
    } else if (entry.type === 'sent') {
      link.underWay += entry.bytes.length;
    } else if (entry.type === 'read') {
      link.underWay -= entry.bytes.length;
      if (link.greeted.has(host)) return false;
      const texts = link.readers[host === link.ends[0] ? 0 : 1].take(entry.bytes);
      if (!texts.some((text) => parse(text).command === 'SERVER')) return false;
      link.greeted.add(host);
      return isUp(link);
    }
    return false;
  }

  private close(name: string, host: string): void {
    const link = this.all.get(name);
    if (link?.open.delete(host) && link.open.size === 0) this.all.delete(name);
  }
}

function newLink(...ends: [string, string]): Link {
  return {
    ends,
    open: new Set(),
    greeted: new Set(),
    underWay: 0,
    readers: [new LineReader(), new LineReader()],
  };
}
