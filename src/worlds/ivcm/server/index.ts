import { isAscii } from 'node:buffer';
import { map } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import { formatAddress, type Address } from '../../../actors/network.js';
import type { Port } from '../../../actors/port.js';
import { openPort } from '../../../actors/sockets.js';
import type { Note, Post } from '../../engines/mesh/notes.js';
import { MeshNode, type Open } from '../../engines/mesh/server/node.js';
import { rememberKey } from '../../engines/recent.js';
import { decode, encode, type Body, type Message, type Packet } from '../codec/index.js';
import { makeCertificate } from '../codec/openpgp/certificate.js';
import {
  ACK_TIMEOUT_MS,
  ANYBODY,
  HOPS,
  MAX_DOWNLOADS,
  MAX_FILE_BYTES,
  MAX_TEXT_BYTES,
  ROUTING,
} from '../rules.js';
import type { Settings } from '../settings.js';
import type { Identity } from './key-store.js';
import { Peer } from './peer.js';

const ACK0 = { type: 'ack', sequence: 0 } as const;

class Node extends MeshNode {
  private readonly peers = new Map<string, Peer>();
  /** The addresses that we have called, and until when the call's own ACK is due from each. */
  private readonly calls = new Map<string, number>();

  constructor(
    host: Host<Note>,
    private readonly port: Port<Message, Packet>,
    private readonly identity: Identity,
    settings: Settings,
  ) {
    super(host, identity.own.id, ROUTING, settings);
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

  refusal({ to, kind, bytes }: Post): string | undefined {
    if (!this.isFriend(to)) return `the key of ${to} is not in the keyring`;
    if (kind === 'file')
      return bytes.length > MAX_FILE_BYTES
        ? `a file is at most ${MAX_FILE_BYTES} bytes long`
        : undefined;
    const fits = isAscii(bytes) && bytes.length <= MAX_TEXT_BYTES;
    return fits ? undefined : `a text is ASCII, and at most ${MAX_TEXT_BYTES} characters long`;
  }

  send(post: Post): void {
    this.peer(post.to).toSession$.next({ type: 'post', post });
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
    if (destination === this.id) return this.take(message, from);
    const next = this.state.neighbourAt(from) && hops > 0 && this.state.nextHop(destination);
    if (next) this.port.send({ ...message, hops: hops - 1 }, next.address);
  }

  private take(packet: Packet, from: Address): void {
    const { source, type } = packet;
    const neighbour = this.state.neighbourAt(from);
    if (type === 'ack') return this.hearAck(packet, from);
    if (type === 'success') return this.hearSuccess(source, from);
    if (type === 'keepAlive') {
      // One that still takes us for its neighbour is asked to be ours again.
      if (neighbour?.id === source) this.admit(neighbour);
      else if (this.isFriend(source)) this.call(from);
    } else if (!neighbour || !this.table.routeTo(source)) {
      return;
    } else if (type === 'rst') {
      this.transmit(source, ACK0);
      this.forget(source);
    } else if (type !== 'fileInit' || this.mayDownload(source)) {
      this.peer(source).toAssembly$.next(packet);
    }
  }

  private call(address: Address): void {
    const dueMs = this.host.clock.now() + ACK_TIMEOUT_MS;
    rememberKey(this.calls, formatAddress(address), dueMs, ROUTING.capacity);
    this.transmit(ANYBODY, { type: 'initiate', sequence: 0 }, address);
  }

  private hearCall(source: string, from: Address): void {
    if (!this.isFriend(source))
      return this.blame(from, 'neighbours are friends, whose keys are in the keyring');
    if (!this.table.hasRoomFor(source)) return;
    this.transmit(source, ACK0, from);
    this.peer(source).transfer({ kind: 'success', address: from });
  }

  private hearSuccess(source: string, address: Address): void {
    if (!this.calls.has(formatAddress(address)) || !this.isFriend(source)) return;
    if (!this.admit({ id: source, address })) return;
    this.transmit(source, ACK0, address);
    this.trigger();
  }

  /** The ACK of a call looks like any other, and must not pass for that of a fragment. */
  private hearAck({ source, sequence, hops }: Packet, from: Address): void {
    const key = formatAddress(from);
    const isForCall =
      sequence === 0 && hops === HOPS && this.host.clock.now() < (this.calls.get(key) ?? 0);
    if (isForCall) this.calls.set(key, 0);
    else this.peers.get(source)?.toChannel$.next({ type: 'ack', sequence });
  }

  private isFriend(id: string): boolean {
    return id !== this.id && id !== ANYBODY && (this.identity.keyring?.has(id) ?? true);
  }

  private mayDownload(from: string): boolean {
    const busy = [...this.peers].filter(([id, peer]) => id !== from && peer.isSendingFile);
    return busy.length < MAX_DOWNLOADS;
  }

  /** Those out of reach are kept until their place is needed, so a session outlives a cut. */
  private peer(id: string): Peer {
    const known = this.peers.get(id);
    if (known) return known;
    for (const [other, peer] of this.peers) {
      if (this.peers.size < 2 * ROUTING.capacity) break;
      if (!this.table.routeTo(other) && this.peers.delete(other)) peer.stop$.next();
    }
    const peer = new Peer(this, this.identity, id);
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
