import { mergeMap } from 'rxjs';
import { Demultiplexer } from '../../../actors/demultiplexer.js';
import type { Host } from '../../../actors/host.js';
import { formatAddress, type Address } from '../../../actors/network.js';
import type { Port } from '../../../actors/port.js';
import { openPort } from '../../../actors/sockets.js';
import { splitText, tooLong } from '../../engines/console/text.js';
import { isIpv4 } from '../../engines/mesh/codec.js';
import type { Note, Post } from '../../engines/mesh/notes.js';
import { MeshNode, ownIp, type Open } from '../../engines/mesh/server/node.js';
import { IN_OWN_NAME } from '../../engines/mesh/server/state.js';
import { rememberKey } from '../../engines/recent.js';
import {
  addressOf,
  decode,
  encode,
  isLocal,
  packetOf,
  type Body,
  type Message,
  type Packet,
  type Part,
} from '../codec.js';
import {
  CHUNK_BYTES,
  CIRCLING_TTL,
  GAP_MS,
  MAX_CIRCLING,
  MAX_FILE_BYTES,
  ROUTING,
} from '../rules.js';
import type { Settings } from '../settings.js';
import { Receiver } from './receiver.js';
import { upload } from './upload.js';

class Node extends MeshNode {
  readonly addressOf = addressOf;
  private readonly receiver: Receiver;
  private readonly uploads = new Demultiplexer<string, Packet>();
  /** When packets with a low TTL were last passed on. */
  private readonly circling = new Map<string, number>();
  // From 0, a node that starts again would have its messages taken for copies of earlier ones.
  private sequence = this.host.secrets.bytes(4).readUInt32BE() >>> 1;

  constructor(
    host: Host<Note>,
    private readonly port: Port<Message, Packet>,
    ip: string,
    settings: Settings,
  ) {
    super(host, `${ip}:${port.address.port}`, ROUTING, settings);
    this.receiver = new Receiver(this, settings.storeLimit);
    host.subscribe(port.received$, ({ message, from }) => this.hear(message, from));
    host.subscribe(this.receiver.answer$, ([to, answer]) => this.originate(to, answer));
    host.subscribe(this.due$, (due) => {
      if (due.type !== 'update')
        this.tell(due.address, { type: due.type === 'call' ? 'hello' : 'heartbeat' });
      else this.tell(due.address, { type: 'routingUpdate', adverts: this.table.vectorFor(due.id) });
    });
  }

  override join(address: Address): string | undefined {
    if (isIpv4(address.host)) return super.join(address);
    return `cannot join ${formatAddress(address)}: the protocol knows only IPv4`;
  }

  split(text: string): string[] {
    return splitText(text, CHUNK_BYTES);
  }

  refusal({ kind, text, bytes }: Post): string | undefined {
    if (kind === 'file' && bytes.length > MAX_FILE_BYTES)
      return `a file is at most ${MAX_FILE_BYTES} bytes long`;
    return tooLong(text, CHUNK_BYTES);
  }

  send(post: Post): void {
    const { host } = this;
    const { to } = post;
    const sequence = (this.sequence = (this.sequence + 1) >>> 0);
    const { emitted$, done$ } = host
      .run(upload, { name: `upload to ${to}`, input: { post, sequence } })
      .receive(this.uploads.channel(`${to} ${sequence}`));
    host.subscribe(emitted$, (effect) => {
      if (effect.type === 'send') this.originate(to, effect.message);
      else if (effect.type === 'note' && effect.note.type === 'progress')
        this.showProgress(effect.note);
    });
    host.subscribe(done$, ({ failure }) => this.settle(post, failure));
  }

  override leave(): void {
    super.leave();
    for (const { address } of this.state.neighbours.values())
      this.tell(address, { type: 'goodbye' });
    this.port.close();
  }

  private hear(message: Message, from: Address): void {
    if (message.type === 'junk') return this.blame(from, message.rule);
    if (isLocal(message)) return this.hearNeighbour(message, from);
    const neighbour = this.state.neighbourAt(from);
    if (neighbour) this.admit(neighbour);
    if (!this.state.isPlausible(message.source, from)) return this.blame(from, IN_OWN_NAME);
    if (message.destination !== this.id) return this.relay(message);
    if ('data' in message) return this.receiver.take(message, formatAddress(from));
    const sequence = message.type === 'noAck' ? message.of : message.sequence;
    this.uploads.send(`${message.source} ${sequence}`, message);
  }

  private hearNeighbour(packet: Packet, address: Address): void {
    const neighbour = { id: packet.source, address };
    if (packet.source !== formatAddress(address)) {
      return this.blame(address, 'a neighbour’s Source is the address that it sends from');
    }
    if (packet.type === 'goodbye') return this.drop(neighbour);
    if (!this.admit(neighbour)) return;
    if (packet.type === 'hello') this.trigger();
    else if (packet.type === 'routingUpdate') this.learn(neighbour, packet.adverts);
  }

  private relay(packet: Packet): void {
    if (packet.ttl > 1 && !this.isCirclingCopy(packet))
      this.route({ ...packet, ttl: packet.ttl - 1 });
  }

  /** In a loop, a network that copies one packet in five would make 100,000 of each in 64 hops. */
  private isCirclingCopy({ type, source, destination, sequence, chunkId, ttl }: Packet): boolean {
    if (ttl > CIRCLING_TTL) return false;
    const key = `${type} ${source} ${destination} ${sequence} ${chunkId} ${ttl}`;
    const nowMs = this.host.clock.now();
    if (nowMs < (this.circling.get(key) ?? -Infinity) + GAP_MS) return true;
    rememberKey(this.circling, key, nowMs, MAX_CIRCLING);
    return false;
  }

  private originate(destination: string, part: Part): void {
    this.route(packetOf(this.id, destination, part));
  }

  private route(packet: Packet): void {
    const next = this.state.nextHop(packet.destination);
    if (next) this.port.send(packet, next.address);
  }

  private tell(address: Address, body: Body): void {
    this.port.send(packetOf(this.id, formatAddress(address), body), address);
  }
}

export const open: Open<Settings> = (host, { address, settings }) =>
  openPort(host, address, { decode, encode }).pipe(
    mergeMap((port) => {
      const ip = ownIp(host, port.address, settings.address);
      return ip ? [new Node(host, port, ip, settings)] : [];
    }),
  );
