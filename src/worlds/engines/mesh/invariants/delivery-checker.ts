import type { Entry, Tagged } from '../../../../actors/journal.js';
import type { Violate } from '../../../checker.js';
import { sha256Of } from '../../sha256.js';
import type { Note, Posted, Received } from '../notes.js';
import type { RoutingChecker } from './routing-checker.js';
import type { RoutingModel } from './routing-model.js';
import type { Spec } from './spec.js';
import type { TopologyModel } from './topology-model.js';

/** The fate of all posts with one content, from one node to another. */
interface Tally {
  posted: number;
  arrived: number;
  acknowledged: number;
  /** Since the receiver last started: no protocol here remembers anything through a crash. */
  arrivedInLife: number;
}

/** What arrives was sent, and arrives once; what is acknowledged has arrived. */
export class DeliveryChecker<M extends Tagged> {
  /** By receiver, and then by sender and content. */
  private readonly tallies = new Map<string, Map<string, Tally>>();
  private readonly pending = new Map<
    string,
    { post: Posted; tally: Tally; settledIn?: TopologyModel }
  >();
  private readonly stored = new Map<string, string>();

  constructor(
    private readonly spec: Spec<M>,
    private readonly model: RoutingModel,
    private readonly routing: RoutingChecker<M>,
    private readonly violate: Violate,
  ) {}

  see(entry: Entry<M, Note>): void {
    const { host } = entry;
    if (entry.type === 'file' && entry.bytes) {
      this.stored.set(`${host}/${entry.name}`, sha256Of(entry.bytes));
    } else if (entry.type === 'start') {
      for (const tally of this.tallies.get(host)?.values() ?? []) tally.arrivedInLife = 0;
    } else if (entry.type === 'note') {
      const { note } = entry;
      if (note.type === 'posted') this.posted(host, note);
      else if (note.type === 'received') this.received(host, note);
      else if (note.type === 'settled') this.settled(host, note.serial, note.failure);
    }
  }

  private posted(host: string, post: Posted): void {
    const tally = this.tally(
      this.model.names.get(post.to) ?? post.to,
      host,
      post.kind,
      post.sha256,
    );
    tally.posted++;
    this.pending.set(`${host}/${post.serial}`, { post, tally, settledIn: this.routing.settled });
  }

  private received(host: string, { from, kind, text }: Received): void {
    const sender = this.model.names.get(from) ?? from;
    const sha256 = kind === 'text' ? sha256Of(text) : this.stored.get(`${host}/${text}`);
    const tally = this.tally(host, sender, kind, sha256);
    tally.arrived++;
    if (++tally.arrivedInLife <= tally.posted) return;
    const got = `${host} got the ${kind} "${text}" from ${sender}`;
    if (tally.posted === 0) this.violate('intact', `${got}, who sent it no such ${kind}`);
    else this.violate('at-most-once', `${got} once more than it was sent`);
  }

  private settled(host: string, serial: number, failure: string | undefined): void {
    const pending = this.pending.get(`${host}/${serial}`);
    if (!pending) return;
    this.pending.delete(`${host}/${serial}`);
    const { post, tally, settledIn } = pending;
    const to = this.model.nameOf(post.to);
    const what = `the ${post.kind} "${post.text}" from ${host} to ${to}`;
    if (failure === undefined) {
      if (++tally.acknowledged <= tally.arrived) return;
      this.violate('acknowledged-arrived', `${what} was acknowledged, but has not arrived`);
    } else if (
      settledIn &&
      settledIn === this.routing.settled &&
      this.isInTime(settledIn, host, to)
    ) {
      this.violate('delivery', `${what} failed in a settled network: ${failure}`);
    }
  }

  /** A way there and back, with a handshake on each link, fits the TTL and the sender's patience. */
  private isInTime(topology: TopologyModel, from: string, to: string): boolean {
    const hops = topology.distancesFrom(from).get(to) ?? Infinity;
    const { ttl, answerMs } = this.spec;
    return hops <= ttl.first && 6 * hops * this.routing.transitMs < answerMs;
  }

  private tally(receiver: string, ...content: (string | undefined)[]): Tally {
    const tallies = this.tallies.get(receiver) ?? new Map<string, Tally>();
    const key = content.join(' ');
    const tally = tallies.get(key) ?? { posted: 0, arrived: 0, acknowledged: 0, arrivedInLife: 0 };
    this.tallies.set(receiver, tallies.set(key, tally));
    return tally;
  }
}
