import type { Random } from '../../../actors/random.js';
import type { Member } from '../../checker.js';
import type { MeshSettings } from './settings.js';

/** What sets one distance-vector protocol apart from another. */
export interface Rules {
  /** The first distance that means "unreachable". */
  readonly infinity: number;
  /** The nodes that a routing table holds, its owner included. */
  readonly capacity: number;
  /** What a neighbour is told of the routes that lead through it: nothing, infinity, or all. */
  readonly horizon: 'split' | 'poison' | 'off';
  /** A route keeps every gateway that is as good as its best. */
  readonly equalCost: boolean;
  /** How long a lost route is still advertised, as infinity. */
  readonly holdMs: number;
  /** The time between calls to a given neighbour that does not answer. */
  readonly callMs: number;
  /** The silence after which a neighbour is dead. */
  readonly deadMs: number;
  readonly heartbeatMs?: number;
  /** The time between periodic updates. */
  readonly periodMs: number;
  /** How long changes are gathered for a triggered update, where there are any. */
  readonly triggerMs?: number;
}

type Edge = readonly [number, number];

/** A random mesh is a tree, and this many more links for each node. */
const EXTRA_LINKS = 0.5;

function linksOf(topology: MeshSettings['topology'], count: number, random: Random): Edge[] {
  const tree = (parentOf: (n: number) => number): Edge[] =>
    Array.from({ length: count - 1 }, (_, n) => [parentOf(n + 1), n + 1]);
  const anyLink = (): Edge => [random.int(0, count - 1), random.int(0, count - 1)];
  switch (topology) {
    case 'line':
      return tree((n) => n - 1);
    case 'ring':
      return [...tree((n) => n - 1), [count - 1, 0]];
    case 'star':
      return tree(() => 0);
    case 'random':
      return [
        ...tree((n) => random.int(0, n - 1)),
        ...Array.from({ length: count * EXTRA_LINKS }, anyLink),
      ];
    default:
      return topology.map(([a, b]) => [a - 1, b - 1]);
  }
}

/** These bots have no place in the topology: each calls on one node, which is not told of it. */
const CALLERS = new Set<string | undefined>(['tester', 'hog', 'newcomer', 'joiner']);

/** Tells both ends of each link about the other. Bots past the protocol's capacity stay alone. */
export function meshMembers<S extends MeshSettings>(
  capacity: number,
): (bots: readonly Member<S>[], settings: S, random: Random) => Member<S>[] {
  return (bots, { topology }, random) => {
    const callers = bots.filter(({ bot }) => CALLERS.has(bot));
    const nodes = bots
      .filter(({ bot }) => !CALLERS.has(bot))
      .slice(0, capacity)
      .map(({ name }) => ({ name, peers: new Set<string>() }));
    for (const [a, b] of linksOf(topology, nodes.length, random)) {
      const [one, other] = [nodes[a], nodes[b]];
      if (!one || !other || one === other) continue;
      one.peers.add(other.name);
      other.peers.add(one.name);
    }
    const peersOf = new Map(nodes.map(({ name, peers }) => [name, [...peers]]));
    for (const { name, bot } of nodes.length > 0 ? callers : []) {
      // A tester or a hog tries even a network that is full.
      if (bot !== 'tester' && bot !== 'hog' && peersOf.size >= capacity) continue;
      // A joiner's node is known beforehand, so that a scenario can restart it.
      peersOf.set(name, [random.pick(bot === 'joiner' ? nodes.slice(-1) : nodes).name]);
    }
    return bots.map((bot) => ({ ...bot, peers: peersOf.get(bot.name) ?? [] }));
  };
}
