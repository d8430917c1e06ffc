import type { Cut, Entry, Tagged } from '../../../../actors/journal.js';
import type { RunInfo, Violate } from '../../../checker.js';
import type { Note } from '../notes.js';
import type { RoutingModel } from './routing-model.js';
import type { Settling, Spec } from './spec.js';
import { TopologyModel } from './topology-model.js';

const REAL_TRANSIT_MS = 250;
/** Over slower links than this, neighbours rightly take one another for dead. */
const MAX_TRANSIT_MS = 1000;

/** Once the network has been left alone for the stated time, all routes are the shortest there are. */
export class RoutingChecker<M extends Tagged> {
  /** The longest that a packet takes over one link. */
  readonly transitMs: number;
  /** Set from the end of the stated time until the next change. A new one marks each such period. */
  settled: TopologyModel | undefined;
  private readonly wanted: Map<string, Set<string>>;
  private readonly cuts: Cut[] = [];
  private readonly settling: Settling;
  private changedMs = 0;
  private deadline: { topology: TopologyModel; dueMs: number } | undefined;

  constructor(
    { members, net, real }: RunInfo,
    private readonly spec: Spec<M>,
    private readonly model: RoutingModel,
    private readonly violate: Violate,
  ) {
    const queueMs = (1000 * spec.burstBytes) / (net.bandwidth ?? Infinity);
    // Merged writes count as changes, unless they never stop.
    const lagMs = net.merge > 0 && net.until === undefined ? net.lag : 0;
    const linkMs = net.latency + net.jitter + lagMs + queueMs;
    this.transitMs = real ? REAL_TRANSIT_MS : linkMs;
    this.settling = spec.settling(this.transitMs, members.length);
    this.wanted = new Map(members.map(({ name, peers }) => [name, new Set(peers)]));
  }

  /** Called before the model takes in an entry of this time. */
  advance(nowMs: number): void {
    if (this.settled || nowMs <= this.changedMs + this.settling.noticeMs) return;
    this.deadline ??= this.nextDeadline();
    if (nowMs <= this.deadline.dueMs) return;
    this.settled = this.deadline.topology;
    for (const name of this.model.tables.keys()) if (!this.inspect(name, nowMs)) return;
  }

  see(entry: Entry<M, Note>): void {
    const { t } = entry;
    if (entry.type === 'note') {
      this.seeNote(entry.host, entry.note, t);
    } else if (entry.type === 'mishap') {
      const { split, merge, delay = 0, duplicate = 0 } = entry.mishap;
      if (!split && !(merge && merge <= this.transitMs))
        this.change(t + delay + duplicate + (merge ?? 0));
    } else if (entry.type === 'partition') {
      this.cuts.push(entry.cut);
      this.change(t);
    } else if (entry.type === 'heal') {
      const index = this.cuts.findIndex((cut) => JSON.stringify(cut) === JSON.stringify(entry.cut));
      if (index >= 0) this.cuts.splice(index, 1);
      this.change(t);
    } else if (entry.type === 'stop') {
      this.change(t);
    } else if (entry.type === 'sent' && !this.settled) {
      if (this.spec.holdsUpRouting?.(entry.message)) this.change(t);
    }
  }

  private seeNote(host: string, note: Note, nowMs: number): void {
    if (note.type === 'routes' && this.settled) this.inspect(host, nowMs);
    if (note.type === 'joined' && note.peer !== host) {
      this.wanted.get(host)?.add(note.peer);
      this.wanted.get(note.peer)?.add(host);
    }
    if (['identity', 'joined', 'left'].includes(note.type)) this.change(nowMs);
  }

  private change(atMs: number): void {
    this.changedMs = Math.max(this.changedMs, atMs);
    this.settled = this.deadline = undefined;
  }

  /**
   * Stale routes die out within as many rounds as there are nodes, and true ones spread in as many
   * again. No horizon rule saves a loop of three or more from counting to infinity for a lost node.
   */
  private nextDeadline(): { topology: TopologyModel; dueMs: number } {
    const { tables, names } = this.model;
    const topology = new TopologyModel(this.wanted, new Set(tables.keys()), this.cuts);
    if (topology.isAsymmetric || this.transitMs > MAX_TRANSIT_MS)
      return { topology, dueMs: Infinity };
    const { parts, hasLoop } = topology.shape();
    const mayCount = hasLoop && (parts > 1 || names.size > tables.size);
    const rounds = tables.size + (mayCount ? this.spec.infinity : tables.size);
    const { noticeMs, roundMs } = this.settling;
    return { topology, dueMs: this.changedMs + noticeMs + rounds * roundMs };
  }

  /** False after a violation, and then no more are reported until the next change. */
  private inspect(name: string, nowMs: number): boolean {
    const fault = this.settled && this.faultOf(name, this.settled);
    if (!fault || !this.deadline) return true;
    const seconds = ((nowMs - this.changedMs) / 1000).toFixed(1);
    this.violate(fault[0], `${seconds} s after the last change, ${name} ${fault[1]}`);
    this.deadline.dueMs = Infinity;
    this.settled = undefined;
    return false;
  }

  private faultOf(
    name: string,
    topology: TopologyModel,
  ): [invariant: string, detail: string] | undefined {
    const { tables, ids, nameOf } = this.model;
    const distances = topology.distancesFrom(name);
    const table = tables.get(name);
    for (const route of table?.values() ?? []) {
      const [to, via] = [nameOf(route.to), nameOf(route.via)];
      const shortest = distances.get(to);
      const held = `has a route of ${route.distance} hops to ${to} via ${via}`;
      if (shortest === undefined) return ['no-dead-route', `${held}, though it is out of reach`];
      const leadsThere =
        topology.links.get(name)?.includes(via) &&
        topology.distancesFrom(via).get(to) === shortest - 1;
      if (route.distance !== shortest || !leadsThere) {
        return ['shortest-routes', `${held}, which is no shortest path: those take ${shortest}`];
      }
    }
    for (const [to, hops] of distances) {
      if (hops === 0 || hops >= this.spec.infinity || table?.has(ids.get(to) ?? '')) continue;
      return ['shortest-routes', `has no route to ${to}, which is ${hops} hops away`];
    }
    return undefined;
  }
}
