import { isAscii } from 'node:buffer';
import type { Host } from '../../../actors/host.js';
import { formatAddress, type Address } from '../../../actors/network.js';
import { bind, type Port } from '../../../actors/sockets.js';
import type { Note } from '../../engines/mesh/notes.js';
import type { Inbox, MeshNode, Open, Post, Receipt } from '../../engines/mesh/server/node.js';
import { Router } from '../../engines/mesh/server/router.js';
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
import type { Identity } from './conversation.js';
import { Peer, type Home } from './peer.js';

const ACK0 = { type: 'ack', sequence: 0 } as const;

class Node implements MeshNode, Home {
  readonly identity: Identity;
  readonly router: Router;
  private readonly peers = new Map<string, Peer>();
  /** The addresses that we have called, and until when the call's own ACK is due from each. */
  private readonly calls = new Map<string, number>();

  constructor(
    readonly host: Host<Note>,
    private readonly port: Port<Packet>,
    settings: Settings,
    readonly inbox: Inbox,
  ) {
    const own =
      settings.key ?? makeCertificate(host.secrets.bytes(64), Math.floor(host.unixMs() / 1000));
    const keyring = settings.keyring && new Map(settings.keyring.map((each) => [each.id, each]));
    this.identity = { own, keyring };
    this.router = new Router(host, own.id, ROUTING, settings, {
      call: (address) => this.call(address),
      heartbeat: ({ id, address }) =>
        this.transmit(id, { type: 'keepAlive', sequence: 0 }, address),
      advertise: ({ id, address }) => this.peer(id).advertise(address),
    });
  }

  addressOf(id: string): Address | undefined {
    const next = this.router.nextHop(id);
    return next?.id === id ? next.address : undefined;
  }

  join(address: Address): void {
    this.router.join(address);
  }

  refusal(post: Post, to: string): string | undefined {
    if (!this.isFriend(to)) return `the key of ${to} is not in the keyring`;
    if (post.kind === 'file')
      return post.bytes.length > MAX_FILE_BYTES
        ? `a file is at most ${MAX_FILE_BYTES} bytes long`
        : undefined;
    const fits = isAscii(Buffer.from(post.text)) && post.text.length <= MAX_TEXT_BYTES;
    return fits ? undefined : `a text is ASCII, and at most ${MAX_TEXT_BYTES} characters long`;
  }

  send(to: string, post: Post, receipt: Receipt): void {
    this.peer(to).conversation.post(post, receipt);
  }

  /** The farthest are told first, while the neighbours still relay for us. */
  leave(): void {
    const routes = this.router.table.routes().sort((a, b) => b.distance - a.distance);
    for (const { to } of routes) this.transmit(to, { type: 'rst', sequence: 0 });
    this.router.stop();
    this.port.close();
  }

  transmit(
    destination: string,
    body: Body,
    address = this.router.nextHop(destination)?.address,
  ): void {
    const hops = body.type === 'keepAlive' ? 1 : HOPS;
    if (address) this.port.send({ source: this.router.id, destination, hops, ...body }, address);
  }

  hear(message: Message, from: Address): void {
    if (message.type === 'junk') return this.blame(from, message.rule);
    const { source, destination, hops } = message;
    const { router } = this;
    if (message.type === 'initiate') return this.hearCall(source, from);
    if (destination === router.id) return this.take(message, from);
    const next = router.neighbourAt(from) && hops > 0 && router.nextHop(destination);
    if (next) this.port.send({ ...message, hops: hops - 1 }, next.address);
  }

  private take(packet: Packet, from: Address): void {
    const { router } = this;
    const { source, type } = packet;
    const neighbour = router.neighbourAt(from);
    if (type === 'ack') return this.hearAck(packet, from);
    if (type === 'success') return this.hearSuccess(source, from);
    if (type === 'keepAlive') {
      // One that still takes us for its neighbour is asked to be ours again.
      if (neighbour?.id === source) router.heard(neighbour);
      else if (this.isFriend(source)) this.call(from);
    } else if (!neighbour || !router.table.routeTo(source)) {
      return;
    } else if (type === 'rst') {
      this.transmit(source, ACK0);
      router.forget(source);
    } else if (packet.type === 'data') {
      this.peer(source).assembly.send(packet);
    } else if (
      type !== 'initiate' &&
      type !== 'data' &&
      (type !== 'fileInit' || this.mayDownload(source))
    ) {
      this.peer(source).assembly.send({ type });
    }
  }

  private call(address: Address): void {
    rememberKey(
      this.calls,
      formatAddress(address),
      this.host.clock.now() + ACK_TIMEOUT_MS,
      ROUTING.capacity,
    );
    this.transmit(ANYBODY, { type: 'initiate', sequence: 0 }, address);
  }

  private hearCall(source: string, from: Address): void {
    if (!this.isFriend(source))
      return this.blame(from, 'neighbours are friends, whose keys are in the keyring');
    if (!this.router.table.hasRoomFor(source)) return;
    this.transmit(source, ACK0, from);
    this.peer(source).admit(from);
  }

  private hearSuccess(source: string, address: Address): void {
    const { router } = this;
    if (!this.calls.has(formatAddress(address)) || !this.isFriend(source)) return;
    if (!router.heard({ id: source, address })) return;
    this.transmit(source, ACK0, address);
    router.trigger();
  }

  /** The ACK of a call looks like any other, and must not pass for that of a fragment. */
  private hearAck({ source, sequence, hops }: Packet, from: Address): void {
    const key = formatAddress(from);
    const isForCall =
      sequence === 0 && hops === HOPS && this.host.clock.now() < (this.calls.get(key) ?? 0);
    if (isForCall) this.calls.set(key, 0);
    else this.peers.get(source)?.channel.acknowledge(sequence);
  }

  private isFriend(id: string): boolean {
    return id !== this.router.id && id !== ANYBODY && (this.identity.keyring?.has(id) ?? true);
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
      if (!this.router.table.routeTo(other) && this.peers.delete(other)) peer.stop();
    }
    const peer = new Peer(this, id);
    this.peers.set(id, peer);
    return peer;
  }

  private blame(address: Address, rule: string): void {
    this.host.blame(this.host.net.nameOf(address), rule);
  }
}

export const open: Open<Settings> = (host, { address, settings }, inbox, onOpen) =>
  bind<Message, Packet>(host, address, { decode, encode }, (port) => {
    const node = new Node(host, port, settings, inbox);
    onOpen(node);
    return (message, from) => node.hear(message, from);
  });
