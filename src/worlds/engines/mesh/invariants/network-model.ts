import type { Cut, Entry } from '../../../../actors/journal.js';
import { keyOf } from '../../../../net/partitions.js';
import type { RunInfo } from '../../../checker.js';
import type { Spec, Specs } from './spec.js';
import { TopologyModel } from './topology-model.js';

const REAL_TRANSIT_MS = 250;
/** Over slower links than this, neighbours rightly take one another for dead. */
const MAX_TRANSIT_MS = 1000;

/** The nodes and links of a run, and whether they have been left alone long enough to settle. */
export class NetworkModel {
  /** The longest that a packet takes over one link. */
  readonly transitMs: number;
  readonly isReal: boolean;
  /** The latest id of each node. */
  readonly ids = new Map<string, string>();
  /** Set from the end of the stated time until the next change. A new one marks each such period. */
  settled: TopologyModel | undefined;
  changedMs = 0;
  /** When a packet that was lost, copied or held up last made itself felt. */
  mishapMs = -Infinity;
  private readonly running = new Map<string, { readonly spec: Spec }>();
  /** It also holds the ids of earlier lives. */
  private readonly names = new Map<string, string>();
  private readonly wanted = new Map<string, Set<string>>();
  private readonly cuts: Cut[] = [];
  private readonly size: number;
  private readonly leastNoticeMs: number;
  private healedMs = -Infinity;
  private hasMetStrangers = false;
  private deadline: { topology: TopologyModel; dueMs: number } | undefined;

  constructor(
    { members, net, real }: RunInfo,
    private readonly specs: Specs,
  ) {
    const queueMs = (1000 * specs.open.burstBytes) / (net.bandwidth ?? Infinity);
    // Merged writes count as changes, unless they never stop.
    const lagMs = net.merge > 0 && net.until === undefined ? net.lag : 0;
    this.transitMs = real ? REAL_TRANSIT_MS : net.latency + net.jitter + lagMs + queueMs;
    this.isReal = real;
    this.size = members.length;
    this.leastNoticeMs = specs.chosen.settling(this.transitMs, this.size).noticeMs;
    for (const { name, peers } of members) for (const peer of peers) this.link(name, peer, 0);
  }

  /** When a link was last cut. Infinity while one is. */
  get cutMs(): number {
    return this.cuts.length > 0 ? Infinity : this.healedMs;
  }

  /** Since when it has been settled. Infinity while it is not. */
  get settledMs(): number {
    return (this.settled && this.deadline?.dueMs) ?? Infinity;
  }

  /** Strangers go by their ids, and so does a life that is over. */
  readonly nameOf = (id: string): string => {
    const name = this.names.get(id);
    return name !== undefined && this.ids.get(name) === id ? name : id;
  };

  /** Called before an entry of this time is taken in. True if the network has just settled. */
  advance(nowMs: number): boolean {
    if (this.settled || nowMs <= this.changedMs + this.leastNoticeMs) return false;
    this.deadline ??= this.nextDeadline();
    if (nowMs > this.deadline.dueMs) this.settled = this.deadline.topology;
    return this.settled !== undefined;
  }

  see(entry: Entry): void {
    const { t } = entry;
    if (entry.type === 'mishap') {
      const { split, merge, delay = 0, duplicate = 0 } = entry.mishap;
      if (split || (merge && merge <= this.transitMs)) return;
      this.mishapMs = Math.max(this.mishapMs, t + delay + duplicate + (merge ?? 0));
      this.change(this.mishapMs);
    } else if (entry.type === 'partition') {
      this.cuts.push(entry.cut);
      this.change(t);
    } else if (entry.type === 'heal') {
      const index = this.cuts.findIndex((cut) => keyOf(cut) === keyOf(entry.cut));
      if (index >= 0) this.cuts.splice(index, 1);
      this.healedMs = t;
      this.change(t);
    } else if (entry.type === 'read' && !this.ids.has(entry.peer)) {
      // What a stranger knows, and when it leaves, is not in the journal.
      this.hasMetStrangers = true;
      this.change(t);
    }
  }

  start(name: string, node: { readonly spec: Spec }, nowMs: number): void {
    this.running.set(name, node);
    this.change(nowMs);
  }

  stop(name: string, nowMs: number): void {
    if (this.running.delete(name)) this.change(nowMs);
  }

  identify(name: string, id: string): void {
    this.ids.set(name, id);
    this.names.set(id, name);
  }

  /** One of these two has been told of the other. */
  link(one: string, other: string, nowMs: number): void {
    if (one === other || this.wanted.get(one)?.has(other)) return;
    this.wanted.set(one, (this.wanted.get(one) ?? new Set<string>()).add(other));
    this.link(other, one, nowMs);
    this.change(nowMs);
  }

  change(atMs: number): void {
    this.changedMs = Math.max(this.changedMs, atMs);
    this.settled = this.deadline = undefined;
  }

  /** It does not count as settled again before the next change. */
  unsettle(): void {
    if (this.deadline) this.deadline.dueMs = Infinity;
    this.settled = undefined;
  }

  /**
   * Stale routes die out within as many rounds as there are nodes, and true ones spread in as many
   * again. No horizon rule saves a loop of three or more from counting to infinity for a lost node.
   */
  private nextDeadline(): { topology: TopologyModel; dueMs: number } {
    const { running, specs, transitMs } = this;
    const topology = new TopologyModel(this.wanted, new Set(running.keys()), this.cuts);
    if (topology.isAsymmetric || transitMs > MAX_TRANSIT_MS) return { topology, dueMs: Infinity };
    const isOpen = [...running.values()].some(({ spec }) => spec === specs.open);
    const spec = isOpen ? specs.open : specs.chosen;
    const { parts, hasLoop } = topology.shape();
    const isAnyLost =
      this.hasMetStrangers || [...this.names.keys()].some((id) => !running.has(this.nameOf(id)));
    const mayCount = hasLoop && (parts > 1 || isAnyLost);
    const rounds = running.size + (mayCount ? spec.infinity : running.size);
    const { noticeMs, roundMs } = spec.settling(transitMs, this.size);
    return { topology, dueMs: this.changedMs + noticeMs + rounds * roundMs };
  }
}
