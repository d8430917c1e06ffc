import type { Violate } from '../../../checker.js';
import type { NetworkModel } from './network-model.js';
import type { RoutingModel } from './routing-model.js';
import type { Advert } from './spec.js';
import type { TopologyModel } from './topology-model.js';

type Fault = [invariant: string, detail: string];
/** A table on the wire does not name its gateways. */
type Row = Advert & { readonly via?: string };

/** Once the network has been left alone for the stated time, all routes are the shortest there are. */
export class RoutingChecker {
  constructor(
    private readonly network: NetworkModel,
    private readonly infinity: number,
    private readonly violate: Violate,
    private readonly saw: (what: string) => void,
  ) {}

  /** A table that a node has sent to a neighbour, from which it may keep the routes through that one. */
  inspectSent(name: string, neighbour: string, adverts: readonly Advert[], nowMs: number): void {
    const { network } = this;
    if (!network.settled?.links.get(name)?.includes(neighbour)) return;
    this.saw('a table is sent in a settled network');
    const own = network.ids.get(name);
    const rows = adverts.filter(({ to, distance }) => to !== own && distance < this.infinity);
    this.report(name, this.faultOf(name, rows, network.settled, neighbour), nowMs);
  }

  /** The whole table of a node that tells it in notes. */
  inspectNoted(name: string, { tables }: RoutingModel, nowMs: number): void {
    const [table, { settled }] = [tables.get(name), this.network];
    if (table && settled)
      this.report(name, this.faultOf(name, [...table.values()], settled), nowMs);
  }

  private report(name: string, fault: Fault | undefined, nowMs: number): void {
    if (!fault) return;
    const seconds = ((nowMs - this.network.changedMs) / 1000).toFixed(1);
    this.violate(fault[0], `${seconds} s after the last change, ${name} ${fault[1]}`);
    this.network.unsettle();
  }

  private faultOf(
    name: string,
    rows: readonly Row[],
    topology: TopologyModel,
    horizon?: string,
  ): Fault | undefined {
    const { nameOf } = this.network;
    const distances = topology.distancesFrom(name);
    const leads = (via: string, to: string): boolean =>
      topology.links.get(name)?.includes(via) === true &&
      topology.distancesFrom(via).get(to) === (distances.get(to) ?? 0) - 1;
    const known = new Set([name]);
    for (const row of rows) {
      const [to, via] = [nameOf(row.to), row.via && nameOf(row.via)];
      const shortest = distances.get(to);
      known.add(to);
      if (row.distance === shortest && (!via || leads(via, to))) continue;
      const held = `has a route of ${row.distance} hops to ${to}${via ? ` via ${via}` : ''}`;
      return shortest === undefined
        ? ['no-dead-route', `${held}, though it is out of reach`]
        : ['shortest-routes', `${held}, which is no shortest path: those take ${shortest}`];
    }
    for (const [to, hops] of distances) {
      if (known.has(to) || hops >= this.infinity || (horizon && leads(horizon, to))) continue;
      return ['shortest-routes', `has no route to ${to}, which is ${hops} hops away`];
    }
    return undefined;
  }
}
