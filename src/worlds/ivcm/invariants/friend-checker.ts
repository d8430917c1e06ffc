import type { Entry } from '../../../actors/journal.js';
import { formatAddress } from '../../../actors/network.js';
import type { NodeChecker } from '../../engines/mesh/invariants/index.js';
import type { NodeModel } from '../../engines/mesh/invariants/node-model.js';
import type { Peer, RouterChecker } from '../../engines/mesh/invariants/router-checker.js';
import type { Hop } from '../../engines/mesh/invariants/spec.js';
import type { Settings } from '../settings.js';
import { ReceiverChecker } from './receiver-checker.js';
import { SenderChecker } from './sender-checker.js';
import { parse, type Message } from './wire.js';

const ANYBODY = 'FFFFFFFF';

function hopOf({ source, destination, hops, kind, sequence, isLast, payload }: Message): Hop {
  const content = `${isLast} ${payload.toString('latin1')}`;
  return { source, destination, ttl: hops, name: `${kind} ${sequence}`, content };
}

interface Channel {
  readonly sender: SenderChecker;
  readonly receiver: ReceiverChecker;
}

/** Sorts the messages that one node reads and sends, and follows who its neighbours are. */
export class FriendChecker implements NodeChecker {
  private readonly channels = new Map<string, Channel>();
  /** The addresses that it has asked to authenticate, and the ids that have asked it. */
  private readonly called = new Set<string>();
  private readonly callers = new Set<string>();
  /** The ids whose ACK would complete their authentication. */
  private readonly accepted = new Set<string>();
  /** When the latest KeepAlive came, by id. */
  private readonly keptAliveMs = new Map<string, number>();

  constructor(
    private readonly node: NodeModel<Settings>,
    private readonly router: RouterChecker,
  ) {}

  see(entry: Entry): void {
    if ((entry.type !== 'read' && entry.type !== 'sent') || !entry.remote) return;
    const peer = { name: entry.peer, address: formatAddress(entry.remote) };
    this[entry.type](parse(entry.bytes), peer);
  }

  private read(message: Message | undefined, peer: Peer): void {
    const { node } = this;
    if (!message) return node.saw('a damaged message arrives');
    const { source, destination, kind } = message;
    // What comes in a neighbour's name from another address may be taken for a forgery.
    const isFromNeighbour =
      node.offers.isSure(peer.address) && !node.offers.isElsewhere(source, peer.address);
    if (kind === 'initiate authentication') {
      this.callers.add(source);
      return this.channel(source).receiver.read(message, this.isFriend(source));
    }
    if (destination !== node.id) return this.router.readForOther(hopOf(message), isFromNeighbour);
    const { sender, receiver } = this.channel(source);
    if (kind === 'KeepAlive') return this.readKeepAlive(source, peer);
    if (kind === 'ACK') {
      if (this.accepted.has(source) && message.hops === node.spec.ttl.first)
        node.offers.hear(source, peer.address);
      return sender.acknowledged(message);
    }
    if (kind === 'authentication succeeded') {
      const isAwaited = this.called.has(peer.address) && this.isFriend(source);
      node.offers.hear(source, peer.address);
      if (isAwaited) this.prove(source, peer, node.nowMs);
      return receiver.read(message, isAwaited);
    }
    receiver.read(message, isFromNeighbour && node.hasRoute(source));
    if (kind === 'session key') sender.hasSession = true;
    if (kind !== 'RST') return;
    node.saw('a node says RST');
    this.keptAliveMs.delete(source);
    if (isFromNeighbour && message.hops === node.spec.ttl.first) node.offers.lose(source);
    node.offers.doubt(source);
  }

  private readKeepAlive(source: string, peer: Peer): void {
    const { node } = this;
    node.offers.hear(source, peer.address);
    this.keptAliveMs.set(source, node.nowMs);
    if (node.offers.isSure(peer.address) && node.offers.bound(source, node.nowMs) === 1)
      this.prove(source, peer, node.nowMs);
  }

  private prove(id: string, peer: Peer, atMs: number): void {
    this.node.offers.prove(id, atMs);
    this.router.oweBeat(peer);
  }

  private sent(message: Message | undefined, peer: Peer): void {
    const { node, router } = this;
    if (!message) return node.violate('wire-format', 'sent a message that breaks the format');
    const { source, destination, kind, hops, sequence, isData } = message;
    const hop = hopOf(message);
    const isKeepAlive = kind === 'KeepAlive' && hops > 0;
    if (isKeepAlive || hops === node.spec.ttl.first) node.identify(source);
    if (isKeepAlive ? source !== node.id : !router.isOwn(hop)) return router.relayed(hop, peer);
    if (sequence > 0 && !isData && kind !== 'ACK')
      node.violate('wire-format', `set the sequence bit in a ${kind}`);
    if (kind === 'KeepAlive') {
      if (hops !== 1) node.violate('wire-format', `sent a KeepAlive with a hop count of ${hops}`);
      // It shows that the node holds this one for a neighbour.
      const keptAliveMs = this.keptAliveMs.get(destination);
      if (keptAliveMs !== undefined) node.offers.prove(destination, keptAliveMs);
      router.sentBeat(peer);
    } else if (kind === 'initiate authentication') {
      if (destination !== ANYBODY) node.violate('wire-format', `sent ${kind} to ${destination}`);
      this.called.add(peer.address);
      node.network.link(node.name, peer.name, node.nowMs);
    } else if (kind === 'ACK') {
      this.channel(destination).receiver.acknowledged(message);
    } else if (kind === 'RST') {
      node.offers.doubt(destination);
      node.network.change(node.nowMs);
    } else {
      this.sentInTurn(message, peer);
    }
  }

  private sentInTurn(message: Message, peer: Peer): void {
    const { node } = this;
    const { destination, kind } = message;
    if (kind === 'authentication succeeded') {
      this.accepted.add(destination);
      if (!this.callers.has(destination))
        node.violate('answers', `sent ${kind} to ${destination}, who had not asked`);
    } else if (kind !== 'routing init' && kind !== 'table') {
      this.accepted.delete(destination);
      this.router.originated(hopOf(message), peer);
    } else if (kind === 'table') {
      this.accepted.delete(destination);
    }
    this.channel(destination).sender.sent(message, peer);
  }

  private isFriend(id: string): boolean {
    const { keyring } = this.node.settings;
    if (id === this.node.id || id === ANYBODY) return false;
    // Another program may know its friends in a way of its own.
    return keyring ? keyring.certificates.some((key) => key.id === id) : this.node.writesNotes;
  }

  private channel(id: string): Channel {
    const { node, router, channels } = this;
    const channel = channels.get(id) ?? {
      sender: new SenderChecker(node, router, id),
      receiver: new ReceiverChecker(node, id),
    };
    channels.set(id, channel);
    return channel;
  }
}
