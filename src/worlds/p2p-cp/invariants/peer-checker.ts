import type { Entry } from '../../../actors/journal.js';
import { formatAddress } from '../../../actors/network.js';
import type { NodeChecker } from '../../engines/mesh/invariants/index.js';
import type { NodeModel } from '../../engines/mesh/invariants/node-model.js';
import type { Peer, RouterChecker } from '../../engines/mesh/invariants/router-checker.js';
import type { Hop } from '../../engines/mesh/invariants/spec.js';
import type { Settings } from '../settings.js';
import { ReceiverChecker } from './receiver-checker.js';
import { SenderChecker } from './sender-checker.js';
import { parse, TableReader, type Packet } from './wire.js';

/** The update timer on the page. */
const UPDATE_MS = 5000;
/** Copies multiply in a loop, so one need not be passed on that comes this soon with so low a TTL. */
const [COPY_MS, COPY_TTL] = [500, 48];
const BETWEEN_NEIGHBOURS = new Set(['HELLO', 'GOODBYE', 'HEART_BEAT', 'ROUTING_UPDATE']);

function hopOf({ type, sequence, chunkId, chunks, checksum, ...ends }: Packet): Hop {
  const { source, destination, ttl } = ends;
  const name = `${type} ${sequence}${type === 'FILE_CHUNK' ? `/${chunkId}` : ''}`;
  return { source, destination, ttl, name, content: `${chunkId} ${chunks} ${checksum}` };
}

/** Sorts the packets that one peer reads and sends, and judges those between neighbours: section 4. */
export class PeerChecker implements NodeChecker {
  private readonly tables = new TableReader();
  private readonly readMs = new Map<string, number>();
  private readonly sender: SenderChecker;
  private readonly receiver: ReceiverChecker;

  constructor(
    private readonly node: NodeModel<Settings>,
    private readonly router: RouterChecker,
  ) {
    this.sender = new SenderChecker(node);
    this.receiver = new ReceiverChecker(node);
  }

  see(entry: Entry): void {
    const { node } = this;
    if (entry.type === 'file' && entry.bytes) this.receiver.stored(entry.name, entry.bytes);
    if ((entry.type !== 'read' && entry.type !== 'sent') || !entry.local || !entry.remote) return;
    node.identify(`${node.settings.address ?? entry.local.host}:${entry.local.port}`);
    const peer = { name: entry.peer, address: formatAddress(entry.remote) };
    this[entry.type](parse(entry.bytes), peer);
  }

  private read(packet: Packet | undefined, peer: Peer): void {
    const { node, router } = this;
    if (!packet || packet.flaw) node.saw('a damaged packet arrives');
    if (!packet) return;
    const { type, destination, flaw } = packet;
    if (BETWEEN_NEIGHBOURS.has(type)) return flaw ? undefined : this.readNeighbour(packet, peer);
    // Section 4.2.1 lets any packet keep a neighbour alive, and section 4.5 only a heartbeat.
    node.offers.hear(peer.address, peer.address);
    if (node.writesNotes && !flaw && node.offers.isSure(peer.address))
      node.offers.prove(peer.address);
    // What comes in a neighbour's name from another address may be taken for a forgery.
    const isTrusted = !node.offers.isElsewhere(packet.source, peer.address);
    if (destination !== node.id)
      return router.readForOther(hopOf(packet), !flaw && !this.isCopy(packet) && isTrusted);
    if (flaw) return;
    if (type === 'ACK' || type === 'NO_ACK') this.sender.read(packet, isTrusted);
    else this.receiver.read(packet, peer.address, isTrusted);
  }

  private isCopy({ type, source, destination, sequence, chunkId, ttl }: Packet): boolean {
    if (ttl > COPY_TTL) return false;
    const { nowMs, lagMs } = this.node;
    const key = [type, source, destination, sequence, chunkId, ttl].join();
    const lastMs = this.readMs.get(key) ?? -Infinity;
    this.readMs.set(key, nowMs);
    return nowMs - lastMs < COPY_MS + lagMs;
  }

  private readNeighbour(packet: Packet, peer: Peer): void {
    const { node } = this;
    const { offers } = node;
    const { type, source } = packet;
    // Whether a packet counts that comes in another's name is left open.
    const isTaken = source === peer.address;
    if (source === node.id || (node.writesNotes && !isTaken)) return;
    if (type === 'GOODBYE') return isTaken ? this.readGoodbye(source) : offers.doubt(source);
    offers.hear(source, source);
    const keepsAlive = type === 'HEART_BEAT' && offers.isSure(source);
    if (isTaken && (type === 'HELLO' || keepsAlive || node.writesNotes)) offers.prove(source);
    if (type === 'ROUTING_UPDATE') offers.learn(source, node.id, this.tables.read(packet), isTaken);
    if (type === 'HELLO') this.oweUpdates('a HELLO');
    this.router.oweBeat(peer);
  }

  private readGoodbye(source: string): void {
    const { node } = this;
    const wasAlive = node.offers.isSure(source);
    node.saw('a neighbour says GOODBYE');
    node.offers.lose(source);
    if (wasAlive) this.oweUpdates('a GOODBYE');
  }

  private oweUpdates(cause: string): void {
    for (const address of this.node.offers.sureAddresses) {
      this.node.duties.meet(`update ${address}`);
      this.oweUpdate(address, cause, 0);
    }
  }

  private oweUpdate(address: string, cause: string, waitMs: number): void {
    const { node } = this;
    const sinceMs = node.nowMs;
    const what = `send ${node.network.nameOf(address)} a ROUTING_UPDATE after ${cause}`;
    const stands = (): boolean => node.offers.isSure(address, sinceMs);
    node.owe(`update ${address}`, { invariant: 'timers', what, stands }, waitMs);
  }

  private sent(packet: Packet | undefined, peer: Peer): void {
    const { node, router } = this;
    if (!packet) return node.violate('wire-format', 'sent a packet with no valid header');
    const { type, source, flaw } = packet;
    const hop = BETWEEN_NEIGHBOURS.has(type) ? undefined : hopOf(packet);
    if (hop && !router.isOwn(hop)) return router.relayed(hop, peer);
    if (flaw) return node.violate('wire-format', `sent a ${type} with ${flaw}`);
    if (source !== node.id) return node.violate('wire-format', `sent a ${type} from ${source}`);
    if (hop) {
      router.originated(hop, peer);
      if (type === 'ACK' || type === 'NO_ACK') this.receiver.sent(packet);
      else this.sender.sent(packet);
    } else if (type === 'HEART_BEAT') {
      router.sentBeat(peer);
    } else if (type === 'GOODBYE') {
      node.offers.doubt(peer.address);
      node.network.change(node.nowMs);
    } else if (type === 'HELLO') {
      node.network.link(node.name, peer.name, node.nowMs);
    } else {
      node.duties.meet(`update ${peer.address}`);
      if (node.writesNotes) this.oweUpdate(peer.address, 'the last', UPDATE_MS);
      router.sentTable(peer, this.tables.read(packet), node.nowMs);
    }
  }
}
