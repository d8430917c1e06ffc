import { map } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import { formatAddress, type Address } from '../../../actors/network.js';
import type { Port } from '../../../actors/port.js';
import { openPort } from '../../../actors/sockets.js';
import { splitText, tooLong } from '../../engines/console/text.js';
import { FileShares } from '../../engines/file-shares.js';
import type { Note, Post } from '../../engines/mesh/notes.js';
import { MeshNode, type Open } from '../../engines/mesh/server/node.js';
import { IN_OWN_NAME, type Neighbour } from '../../engines/mesh/server/state.js';
import { rememberKey } from '../../engines/recent.js';
import { SharedLimit } from '../../engines/shared-limit.js';
import { decode, encode, type Body, type Message, type Packet } from '../codec/index.js';
import { makeCertificate } from '../codec/openpgp/certificate.js';
import {
  ACK_TIMEOUT_MS,
  ANYBODY,
  DOWNLOADS,
  HOPS,
  MAX_FILE_BYTES,
  MAX_TEXT_BYTES,
  ROUTING,
} from '../rules.js';
import type { Settings } from '../settings.js';
import { Claims } from './claims.js';
import type { Identity } from './key-store.js';
import { Peer } from './peer.js';

const ACK0 = { type: 'ack', sequence: 0 } as const;

/** A keep-alive does, and so does an announcement that comes straight from its source. */
function takesUsForNeighbour({ type, hops }: Packet): boolean {
  return (
    type === 'keepAlive' || (hops === HOPS && (type === 'routingInit' || type === 'sessionInit'))
  );
}

class Node extends MeshNode {
  private readonly peers = new Map<string, Peer>();
  /** The addresses that we have called, and until when the call's own ACK is due from each. */
  private readonly calls = new Map<string, { readonly dueMs: number; isAnswered: boolean }>();
  private readonly downloads = new SharedLimit<string, string>(DOWNLOADS);
  private readonly shares: FileShares;
  private readonly claims: Claims;

  constructor(
    host: Host<Note>,
    private readonly port: Port<Message, Packet>,
    private readonly identity: Identity,
    settings: Settings,
  ) {
    super(host, identity.own.id, ROUTING, settings);
    this.shares = new FileShares(host.files, settings.storeLimit);
    this.claims = new Claims(
      this,
      port.received$.pipe(map(({ from }) => from)),
      ({ id, address }) => this.peer(id).transfer({ kind: 'routing', address }),
    );
    host.subscribe(port.received$, ({ message, from }) => this.hear(message, from));
    host.subscribe(this.due$, (due) => {
      const { address } = due;
      if (due.type === 'call') this.call(address);
      else if (due.type === 'update') this.peer(due.id).transfer({ kind: 'routing', address });
      else this.transmit(due.id, { type: 'keepAlive', sequence: 0 }, address);
    });
  }

  addressOf(id: string): Address | undefined {
    return this.state.neighbours.get(id)?.address;
  }

  split(text: string): string[] {
    return splitText(text, MAX_TEXT_BYTES);
  }

  refusal({ to, kind, text, bytes }: Post): string | undefined {
    if (!this.isFriend(to)) return `the key of ${to} is not in the keyring`;
    if (kind === 'file')
      return bytes.length > MAX_FILE_BYTES
        ? `a file is at most ${MAX_FILE_BYTES} bytes long`
        : undefined;
    return tooLong(text, MAX_TEXT_BYTES);
  }

  send(post: Post): void {
    this.peer(post.to).toSession$.next({ type: 'post', post });
  }

  /** Without a keyring, a new id at a neighbour's address is that neighbour after a restart. */
  override admit(neighbour: Neighbour): boolean {
    const { id, address } = neighbour;
    const former = this.state.neighbourAt(address)?.id ?? id;
    if (!super.admit(neighbour)) return false;
    if (former === id || this.identity.keyring) return true;
    this.tellUser(`${former} has started again as ${id}`);
    for (const post of this.dismiss(former)) this.send({ ...post, to: id });
    this.renamed$.next({ former, id });
    return true;
  }

  /** The farthest are told first, while the neighbours still relay for us. */
  override leave(): void {
    super.leave();
    const routes = this.table.routes().sort((a, b) => b.distance - a.distance);
    for (const { to } of routes) this.transmit(to, { type: 'rst', sequence: 0 });
    this.port.close();
  }

  private transmit(
    destination: string,
    body: Body,
    address = this.state.nextHop(destination)?.address,
  ): void {
    const hops = body.type === 'keepAlive' ? 1 : HOPS;
    if (address) this.port.send({ source: this.id, destination, hops, ...body }, address);
  }

  private hear(message: Message, from: Address): void {
    if (message.type === 'junk') return this.blame(from, message.rule);
    const { source, destination, hops } = message;
    if (message.type === 'initiate') return this.hearCall(source, from);
    if (message.type === 'success' && destination === this.id)
      return this.hearSuccess(source, from);
    const neighbour = this.state.neighbourAt(from);
    if (!neighbour && takesUsForNeighbour(message)) return this.callBack(source, from);
    if (!this.state.isPlausible(source, from)) return this.blame(from, IN_OWN_NAME);
    if (destination === this.id) return this.take(message, from);
    const next = neighbour && hops > 0 && this.state.nextHop(destination);
    if (next) this.port.send({ ...message, hops: hops - 1 }, next.address);
  }

  private take(packet: Packet, from: Address): void {
    const { source, type } = packet;
    const neighbour = this.state.neighbourAt(from);
    if (type === 'ack') return this.hearAck(packet, from);
    if (type === 'keepAlive') {
      if (neighbour?.id === source) this.admit(neighbour);
      else this.callBack(source, from);
    } else if (!neighbour || !this.table.routeTo(source)) {
      return;
    } else if (type === 'rst') {
      this.transmit(source, ACK0);
      // Anybody can write any source, so only the way to that node is believed.
      if (this.state.nextHop(source) === neighbour) this.forget(source);
    } else if (type !== 'fileInit' || this.mayDownload(source, neighbour.id)) {
      this.peer(source).toAssembly$.next(packet);
    }
  }

  private call(address: Address): void {
    const dueMs = this.host.clock.now() + ACK_TIMEOUT_MS;
    rememberKey(this.calls, formatAddress(address), { dueMs, isAnswered: false }, ROUTING.capacity);
    this.transmit(ANYBODY, { type: 'initiate', sequence: 0 }, address);
  }

  /** One that still takes us for its neighbour, as after our restart, is asked to be ours again. */
  private callBack(source: string, address: Address): void {
    const dueMs = this.calls.get(formatAddress(address))?.dueMs ?? 0;
    if (this.isFriend(source) && this.host.clock.now() >= dueMs) this.call(address);
  }

  private hearCall(source: string, from: Address): void {
    if (!this.isFriend(source))
      return this.blame(from, 'neighbours are friends, whose keys are in the keyring');
    if (!this.table.hasRoomFor(source)) return;
    this.transmit(source, ACK0, from);
    this.claims.claim({ id: source, address: from }, () =>
      this.peer(source).transfer({ kind: 'success', address: from }),
    );
  }

  private hearSuccess(source: string, address: Address): void {
    if (!this.calls.has(formatAddress(address)) || !this.isFriend(source)) return;
    if (!this.table.hasRoomFor(source)) return;
    const neighbour = { id: source, address };
    this.transmit(source, ACK0, address);
    this.claims.claim(neighbour, () => this.admit(neighbour) && this.trigger());
  }

  /** The ACK of a call looks like any other, and must not pass for that of a fragment. */
  private hearAck({ source, sequence, hops }: Packet, from: Address): void {
    const call = this.calls.get(formatAddress(from));
    const isAwaited = call && !call.isAnswered && this.host.clock.now() < call.dueMs;
    if (isAwaited && sequence === 0 && hops === HOPS) call.isAnswered = true;
    else this.peers.get(source)?.toChannel$.next({ type: 'ack', sequence });
  }

  private isFriend(id: string): boolean {
    return id !== this.id && id !== ANYBODY && (this.identity.keyring?.has(id) ?? true);
  }

  /** A source can be made up, so files that are passed on count against the neighbour's share. */
  private mayDownload(source: string, neighbour: string): boolean {
    for (const [id, peer] of this.peers) if (!peer.isSendingFile) this.downloads.delete(id);
    return this.downloads.take(source === neighbour ? source : `via ${neighbour}`, source);
  }

  /** Forgets a peer, and returns the posts to it that are not settled. */
  private dismiss(id: string): readonly Post[] {
    const posts = this.peers.get(id)?.stop() ?? [];
    this.peers.delete(id);
    this.downloads.delete(id);
    return posts;
  }

  /** Those out of reach are kept until their place is needed, so a transfer outlives a cut. */
  private peer(id: string): Peer {
    const known = this.peers.get(id);
    if (known) return known;
    for (const other of this.peers.keys()) {
      if (this.peers.size < 2 * ROUTING.capacity) break;
      if (this.table.routeTo(other)) continue;
      for (const post of this.dismiss(other)) this.settle(post, 'the peer is gone');
    }
    const peer = new Peer(this, this.identity, id, this.shares.of(id));
    this.host.subscribe(peer.send$, ({ message, address }) => this.transmit(id, message, address));
    this.peers.set(id, peer);
    return peer;
  }
}

export const open: Open<Settings> = (host, { address, settings }) =>
  openPort(host, address, { decode, encode }).pipe(
    map((port) => {
      const own =
        settings.key ?? makeCertificate(host.secrets.bytes(64), Math.floor(host.unixMs() / 1000));
      const keyring =
        settings.keyring && new Map(settings.keyring.certificates.map((each) => [each.id, each]));
      return new Node(host, port, { own, keyring }, settings);
    }),
  );
