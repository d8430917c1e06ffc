import type { Entry, Tagged } from '../../../../actors/journal.js';
import type { Violate } from '../../../checker.js';
import { sha256Of } from '../../sha256.js';
import type { Note, Posted, Received } from '../notes.js';
import type { NodeModel } from './node-model.js';
import type { RoutingModel } from './routing-model.js';
import type { TopologyModel } from './topology-model.js';

/** The fate of all posts with one content, from one node to another. */
interface Tally {
  posted: number;
  arrived: number;
  acknowledged: number;
  /** Since the receiver last started: no protocol here remembers anything through a crash. */
  arrivedInLife: number;
}

interface Pending {
  readonly post: Posted;
  readonly tally: Tally;
  readonly settledIn: TopologyModel | undefined;
}

/**
 * What arrives was sent, and arrives once; what is acknowledged has arrived. Only notes tell what a
 * user wrote and was shown, so this judges the posts between nodes that write them.
 */
export class DeliveryChecker {
  /** By receiver, and then by sender and content. */
  private readonly tallies = new Map<string, Map<string, Tally>>();
  private readonly pending = new Map<string, Pending>();
  private readonly stored = new Map<string, string>();

  constructor(
    private readonly model: RoutingModel,
    private readonly violate: Violate,
  ) {}

  see(entry: Entry<Tagged, Note>, node: NodeModel): void {
    const { host } = entry;
    if (entry.type === 'file' && entry.bytes) {
      this.stored.set(`${host}/${entry.name}`, sha256Of(entry.bytes));
    } else if (entry.type === 'note') {
      const { note } = entry;
      if (note.type === 'posted') this.posted(node, note);
      else if (note.type === 'received') this.received(host, note);
      else if (note.type === 'settled') this.settled(node, note.serial, note.failure);
      else if (note.type === 'identity')
        for (const tally of this.tallies.get(host)?.values() ?? []) tally.arrivedInLife = 0;
    }
  }

  private posted(node: NodeModel, post: Posted): void {
    const receiver = this.model.names.get(post.to) ?? post.to;
    const tally = this.tally(receiver, node.name, post.kind, post.sha256);
    tally.posted++;
    const settledIn = node.network.settled;
    this.pending.set(`${node.name}/${post.serial}`, { post, tally, settledIn });
    this.oweVerdict(node, post);
  }

  /** A post ends one way or the other, unless the node is still sending for it. */
  private oweVerdict(node: NodeModel, post: Posted): void {
    const sinceMs = node.nowMs;
    const stands = (): boolean => {
      // Its receiver may have started again under a new id, and the post have followed it.
      const latest = this.model.ids.get(this.model.names.get(post.to) ?? '') ?? post.to;
      const isBusy = [post.to, latest].some((id) => (node.postedMs.get(id) ?? -Infinity) > sinceMs);
      if (isBusy) this.oweVerdict(node, post);
      return !isBusy;
    };
    const what = `finish or give up the ${post.kind} "${post.text}"`;
    node.owe(`post ${post.serial}`, { invariant: 'delivery', what, stands }, node.spec.giveUpMs);
  }

  private received(host: string, { from, kind, text }: Received): void {
    const sender = this.model.names.get(from);
    if (sender === undefined) return;
    const sha256 = kind === 'text' ? sha256Of(text) : this.stored.get(`${host}/${text}`);
    const tally = this.tally(host, sender, kind, sha256);
    tally.arrived++;
    if (++tally.arrivedInLife <= tally.posted) return;
    const got = `${host} got the ${kind} "${text}" from ${sender}`;
    if (tally.posted === 0) this.violate('intact', `${got}, who sent it no such ${kind}`);
    else this.violate('at-most-once', `${got} once more than it was sent`);
  }

  private settled(node: NodeModel, serial: number, failure: string | undefined): void {
    const { name, network } = node;
    const pending = this.pending.get(`${name}/${serial}`);
    if (!pending) return;
    this.pending.delete(`${name}/${serial}`);
    node.duties.meet(`post ${serial}`);
    const { post, tally, settledIn } = pending;
    const to = network.nameOf(post.to);
    const what = `the ${post.kind} "${post.text}" from ${name} to ${to}`;
    if (failure === undefined) {
      if (++tally.acknowledged <= tally.arrived || !this.model.names.has(post.to)) return;
      this.violate('acknowledged-arrived', `${what} was acknowledged, but has not arrived`);
    } else if (settledIn && settledIn === network.settled && isInTime(settledIn, node, to)) {
      this.violate('delivery', `${what} failed in a settled network: ${failure}`);
    }
  }

  private tally(receiver: string, ...content: (string | undefined)[]): Tally {
    const tallies = this.tallies.get(receiver) ?? new Map<string, Tally>();
    const key = content.join(' ');
    const tally = tallies.get(key) ?? { posted: 0, arrived: 0, acknowledged: 0, arrivedInLife: 0 };
    this.tallies.set(receiver, tallies.set(key, tally));
    return tally;
  }
}

/** A way there and back, with a handshake on each link, fits the TTL and the sender's patience. */
function isInTime(
  topology: TopologyModel,
  { name, spec, network }: NodeModel,
  to: string,
): boolean {
  const hops = topology.distancesFrom(name).get(to) ?? Infinity;
  return hops <= spec.ttl.first && 6 * hops * network.transitMs < spec.answerMs;
}
