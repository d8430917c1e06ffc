import { remember } from '../../recent.js';
import type { NodeModel } from './node-model.js';
import type { RoutingChecker } from './routing-checker.js';
import type { Advert, Hop } from './spec.js';

/** So many signs of life in a row take at least half the time that they should. */
const BEATS_TIMED = 11;

/** The other end of a link: its name in the run, and the address that the node knows it by. */
export interface Peer {
  readonly name: string;
  readonly address: string;
}

interface Held {
  readonly content: string;
  /** The key of the duty to pass it on. */
  readonly duty: string;
  /** The addresses to which it may go. */
  readonly gateways: readonly string[];
  /** It may be held for a while, and then go by the routes of that time. */
  readonly mayWait: boolean;
}

/** What all three protocols ask of a router: signs of life, true tables, and packets passed on. */
export class RouterChecker {
  /** The packets that it has read for others, by the TTL with which they may go on. */
  private readonly held = new Map<string, Held[]>();
  private readonly beats = new Map<string, number[]>();
  private reads = 0;

  constructor(
    private readonly node: NodeModel,
    private readonly routing: RoutingChecker,
  ) {}

  /** A neighbour that it must hold for alive is owed a sign of life. */
  oweBeat({ name, address }: Peer): void {
    const { node } = this;
    const sinceMs = node.nowMs;
    const stands = (): boolean => node.offers.isSure(address, sinceMs);
    const duty = { invariant: 'timers', what: `send ${name} a sign of life`, stands };
    node.owe(`beat ${address}`, duty, node.spec.beatMs);
  }

  sentBeat(peer: Peer): void {
    const { node } = this;
    node.duties.meet(`beat ${peer.address}`);
    this.oweBeat(peer);
    const times = this.beats.get(peer.address) ?? [];
    this.beats.set(peer.address, times);
    remember(times, node.nowMs, BEATS_TIMED);
    const [firstMs = 0] = times;
    const tookMs = node.nowMs - firstMs;
    if (times.length < BEATS_TIMED || tookMs >= ((BEATS_TIMED - 1) * node.spec.beatMs) / 2) return;
    if (!node.wasHindered(firstMs - node.dialMs))
      node.violate('timers', `sent ${peer.name} ${BEATS_TIMED} signs of life in ${tookMs} ms`);
    times.length = 0;
  }

  /** It drew the table up at `madeMs` or later. */
  sentTable(peer: Peer, adverts: readonly Advert[], madeMs: number): void {
    const { node } = this;
    const { network, spec, nowMs } = node;
    network.link(node.name, peer.name, nowMs);
    if (spec.listsItself && !adverts.some(({ to, distance }) => to === node.id && distance === 0))
      node.violate('true-tables', `sent ${peer.name} a table without itself at distance 0`);
    if (node.wasHindered(madeMs) || madeMs < nowMs - spec.tableAgeMs) return;
    // What it read in that same millisecond may have come too late for the table.
    const sinceMs = madeMs - node.lagMs - 1;
    if (sinceMs > network.settledMs) this.routing.inspectSent(node.name, peer.name, adverts, nowMs);
    this.inspectTable(peer, adverts, sinceMs);
  }

  /** With `isOwed` it has no reason to drop the packet, other than its TTL and its route. */
  readForOther(hop: Hop, isOwed: boolean, mayWait = false): void {
    const { node } = this;
    const { destination, content } = hop;
    const key = keyOf(hop, hop.ttl - 1);
    const gateways = this.gatewaysTo(destination, node.nowMs);
    const held = { content, gateways, mayWait, duty: `relay ${this.reads++}` };
    this.held.set(key, [...(this.held.get(key) ?? []), held]);
    if (hop.ttl <= node.spec.ttl.last) return node.saw('a packet runs out of hops');
    if (!isOwed || !node.hasRoute(destination)) return;
    node.owe(held.duty, { invariant: 'forwarding', what: `pass on ${this.describe(hop)}` });
  }

  /** Whether the node made this packet itself. */
  isOwn({ source, ttl }: Hop): boolean {
    return source === this.node.id && ttl === this.node.spec.ttl.first;
  }

  /** No packet circles for ever: each goes on once for each time it came, with one hop less to live. */
  relayed(hop: Hop, peer: Peer): void {
    const { node } = this;
    const key = keyOf(hop, hop.ttl);
    const all = this.held.get(key) ?? [];
    const same = all.filter(({ content }) => content === hop.content);
    const held =
      same.findLast(({ gateways }) => gateways.includes(peer.address)) ?? same[0] ?? all[0];
    const others = all.filter((each) => each !== held);
    if (others.length > 0) this.held.set(key, others);
    else this.held.delete(key);
    if (held) node.duties.meet(held.duty);
    node.saw('a packet is passed on');
    const sent = (): string => `sent on ${this.describe(hop)}`;
    if (!held || hop.ttl < node.spec.ttl.last) {
      const why = held ? 'should have dropped it' : `had not heard it with ${hop.ttl + 1}`;
      node.violate('no-circling', `${sent()} with a TTL of ${hop.ttl}, and ${why}`);
    } else if (same.length === 0) {
      node.violate('intact', `${sent()}, and changed it`);
    } else if (
      !held.gateways.includes(peer.address) &&
      !(held.mayWait && this.leadsThere(hop, peer))
    ) {
      node.violate('forwarding', `${sent()} to ${peer.name}, who is no gateway to there`);
    }
  }

  /** A packet of its own follows its routes too. */
  originated(hop: Hop, peer: Peer): void {
    const { node } = this;
    const madeMs = node.nowMs - node.dialMs;
    if (peer.address === hop.destination || node.wasHindered(madeMs)) return;
    if (node.dialMs > node.spec.tableAgeMs) return;
    if (this.gatewaysTo(hop.destination, madeMs - 1).includes(peer.address)) return;
    const sent = `sent ${this.describe(hop)} to ${peer.name}`;
    node.violate('forwarding', `${sent}, who is no gateway to there`);
  }

  gatewaysTo(destination: string, sinceMs: number): string[] {
    const { offers, lagMs } = this.node;
    return offers.usable(destination, sinceMs - lagMs).map(({ via }) => via.address);
  }

  private leadsThere({ destination }: Hop, { address }: Peer): boolean {
    const madeMs = this.node.nowMs - this.node.dialMs;
    return (
      this.node.wasHindered(madeMs) || this.gatewaysTo(destination, madeMs - 1).includes(address)
    );
  }

  private inspectTable(peer: Peer, adverts: readonly Advert[], sinceMs: number): void {
    const { node } = this;
    const { offers, spec, settings, network } = node;
    const listed = new Set<string>();
    for (const { to, distance } of adverts) {
      if (distance >= spec.infinity || to === node.id) continue;
      listed.add(to);
      const sources = offers.usable(to, sinceMs).filter((each) => each.distance === distance);
      // To tell a neighbour of itself does no harm.
      const isEcho = sources.every(({ via }) => via.address === peer.address && via.id !== to);
      if (!isEcho || (sources.length > 0 && !settings.splitHorizon)) continue;
      const told = `told ${peer.name} of a route of ${distance} hops to ${network.nameOf(to)}`;
      return sources.length > 0
        ? node.violate('split-horizon', `${told}, which it has from there`)
        : node.violate('true-tables', `${told}, which is not the best that it was offered`);
    }
    for (const to of offers.destinations) {
      if (listed.has(to) || offers.bound(to, sinceMs) === Infinity) continue;
      if (offers.usable(to, sinceMs).some(({ via }) => via.address === peer.address)) continue;
      const route = `its route to ${network.nameOf(to)}`;
      return node.violate('true-tables', `sent ${peer.name} a table without ${route}`);
    }
  }

  private describe({ name, source, destination }: Hop): string {
    const { nameOf } = this.node.network;
    return `${name} from ${nameOf(source)} to ${nameOf(destination)}`;
  }
}

function keyOf({ source, destination, name }: Hop, ttl: number): string {
  return `${source} ${destination} ${name} ${ttl}`;
}
