import type { Actor } from 'xstate';
import type { Host } from '../../../actors/host.js';
import { formatAddress, type Address } from '../../../actors/network.js';
import { bind, type Port } from '../../../actors/sockets.js';
import { isIpv4 } from '../../engines/mesh/codec.js';
import type { Note } from '../../engines/mesh/notes.js';
import {
  ownIp,
  type Inbox,
  type MeshNode,
  type Open,
  type Post,
  type Receipt,
} from '../../engines/mesh/server/node.js';
import { Router } from '../../engines/mesh/server/router.js';
import {
  addressOf,
  decode,
  encode,
  isLocal,
  type Body,
  type Header,
  type Message,
  type Packet,
} from '../codec.js';
import { CHUNK_BYTES, MAX_FILE_BYTES, ROUTING, TTL } from '../rules.js';
import type { Settings } from '../settings.js';
import { Receiver, type Send } from './receiver.js';
import { upload } from './upload.js';

class Node implements MeshNode {
  readonly router: Router;
  readonly addressOf = addressOf;
  private readonly receiver: Receiver;
  private readonly uploads = new Map<string, Actor<typeof upload>>();
  private sequence: number;

  constructor(
    private readonly host: Host<Note>,
    private readonly port: Port<Packet>,
    id: string,
    settings: Settings,
    inbox: Inbox,
  ) {
    // From 0, a node that starts again would have its messages taken for copies of earlier ones.
    this.sequence = host.secrets.bytes(4).readUInt32BE() >>> 1;
    this.receiver = new Receiver(host, inbox, this.originate);
    this.router = new Router(host, id, ROUTING, settings, {
      call: (address) => this.tell(address, { type: 'hello' }),
      heartbeat: ({ address }) => this.tell(address, { type: 'heartbeat' }),
      advertise: (to) =>
        this.tell(to.address, { type: 'routingUpdate', adverts: this.router.vectorFor(to.id) }),
    });
  }

  join(address: Address): void {
    if (isIpv4(address.host)) this.router.join(address);
    else this.host.log(`cannot join ${formatAddress(address)}: the protocol knows only IPv4`);
  }

  refusal(post: Post): string | undefined {
    if (post.kind === 'file' && post.bytes.length > MAX_FILE_BYTES)
      return `a file is at most ${MAX_FILE_BYTES} bytes long`;
    const isLong = Buffer.byteLength(post.kind === 'text' ? post.text : post.name) > CHUNK_BYTES;
    return isLong ? `a message is at most ${CHUNK_BYTES} bytes long` : undefined;
  }

  send(to: string, post: Post, receipt: Receipt): void {
    const sequence = (this.sequence = (this.sequence + 1) >>> 0);
    const [type, text, bytes] =
      post.kind === 'text'
        ? (['msg', post.text, Buffer.alloc(0)] as const)
        : (['fileInfo', post.name, post.bytes] as const);
    const chunks = Math.ceil(bytes.length / CHUNK_BYTES);
    const sendChunk = (chunkId: number): void => {
      const data = bytes.subarray(chunkId * CHUNK_BYTES, (chunkId + 1) * CHUNK_BYTES);
      this.originate(to, { type: 'fileChunk', sequence, chunkId, chunks, data });
    };
    const actor = this.host.spawn(upload, {
      name: `upload to ${to}`,
      input: { chunks },
      onEmit: (order) => {
        if (order.type === 'head')
          this.originate(to, { type, sequence, chunks, data: Buffer.from(text) });
        else if (order.type === 'chunks') order.ids.forEach(sendChunk);
        else if (order.type === 'progress') receipt.progress(order.share);
        else receipt.settle(order.failure);
      },
      onEnd: () => this.uploads.delete(`${to} ${sequence}`),
    });
    this.uploads.set(`${to} ${sequence}`, actor);
  }

  leave(): void {
    for (const { address } of this.router.neighbours()) this.tell(address, { type: 'goodbye' });
    this.router.stop();
    this.port.close();
  }

  hear(message: Message, from: Address): void {
    if (message.type === 'junk') return this.blame(from, message.rule);
    if (isLocal(message)) return this.hearNeighbour(message, from);
    const neighbour = this.router.neighbourAt(from);
    if (neighbour) this.router.heard(neighbour);
    if (message.destination !== this.router.id) return this.relay(message);
    if ('data' in message) return this.receiver.take(message);
    const { source, chunkId, chunks } = message;
    const actor = this.uploads.get(`${source} ${'of' in message ? message.of : message.sequence}`);
    actor?.send('of' in message ? message : { type: 'ack', chunkId, chunks });
  }

  private hearNeighbour(packet: Packet, address: Address): void {
    const { router } = this;
    const neighbour = { id: packet.source, address };
    if (packet.source !== formatAddress(address)) {
      return this.blame(address, 'a neighbour’s Source is the address that it sends from');
    }
    if (packet.type === 'goodbye') return router.left(neighbour);
    if (!router.heard(neighbour)) return;
    if (packet.type === 'hello') router.trigger();
    else if (packet.type === 'routingUpdate') router.learn(packet.source, packet.adverts);
  }

  private relay(packet: Packet): void {
    if (packet.ttl > 1) this.route({ ...packet, ttl: packet.ttl - 1 });
  }

  private route(packet: Packet): void {
    const next = this.router.nextHop(packet.destination);
    if (next) this.port.send(packet, next.address);
  }

  private readonly originate: Send = (destination, part) =>
    this.route(this.packetTo(destination, part));

  private tell(address: Address, body: Body): void {
    this.port.send(this.packetTo(formatAddress(address), body), address);
  }

  private packetTo(destination: string, part: Body & Partial<Header>): Packet {
    const source = this.router.id;
    return { sequence: 0, destination, source, chunkId: 0, chunks: 0, ttl: TTL, ...part };
  }

  private blame(address: Address, rule: string): void {
    this.host.blame(this.host.net.nameOf(address), rule);
  }
}

export const open: Open<Settings> = (host, { address, settings }, inbox, onOpen) =>
  bind<Message, Packet>(host, address, { decode, encode }, (port) => {
    const ip = ownIp(host, port.address, settings.address);
    if (!ip) return () => undefined;
    const node = new Node(host, port, `${ip}:${port.address.port}`, settings, inbox);
    onOpen(node);
    return (message, from) => node.hear(message, from);
  });
