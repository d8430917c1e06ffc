import type { Cut } from '../../../../actors/journal.js';
import { separates } from '../../../../net/partitions.js';
import { breadthFirst } from '../../search.js';

type Links = ReadonlyMap<string, ReadonlySet<string>>;

/** The network as it really is: which nodes run, and which of their links carry packets. */
export class TopologyModel {
  readonly links = new Map<string, string[]>();
  /** A link carries packets one way only, so its ends cannot agree on whether it exists. */
  readonly isAsymmetric: boolean = false;
  private readonly distances = new Map<string, Map<string, number>>();

  constructor(wanted: Links, running: ReadonlySet<string>, cuts: readonly Cut[]) {
    const blocks = (from: string, to: string): boolean =>
      cuts.some((cut) => separates(cut, from, to));
    for (const name of running) {
      const peers = [...(wanted.get(name) ?? [])].filter((peer) => running.has(peer));
      this.isAsymmetric ||= peers.some((peer) => blocks(name, peer) !== blocks(peer, name));
      this.links.set(
        name,
        peers.filter((peer) => !blocks(name, peer)),
      );
    }
  }

  /** The hops to every node that can be reached, `from` included. */
  distancesFrom(from: string): ReadonlyMap<string, number> {
    let found = this.distances.get(from);
    if (!found) {
      const neighbours = (name: string): string[] => this.links.get(name) ?? [];
      const reached = breadthFirst({ from, neighbours, keyOf: (name) => name });
      found = new Map(Array.from(reached, ({ node, steps }) => [node, steps]));
      this.distances.set(from, found);
    }
    return found;
  }

  /** The parts that cannot reach one another, and whether any has a loop. */
  shape(): { parts: number; hasLoop: boolean } {
    const seen = new Set<string>();
    let [parts, ends] = [0, 0];
    for (const [name, peers] of this.links) {
      ends += peers.length;
      if (seen.has(name)) continue;
      parts++;
      for (const other of this.distancesFrom(name).keys()) seen.add(other);
    }
    return { parts, hasLoop: ends / 2 > this.links.size - parts };
  }
}
