import { filter, map, mergeMap } from 'rxjs';
import { attach } from '../../../actors/attach.js';
import { Demultiplexer } from '../../../actors/demultiplexer.js';
import type { Host } from '../../../actors/host.js';
import type { Address, Connection, Listener } from '../../../actors/network.js';
import { ofType } from '../../../actors/operators.js';
import { openListener } from '../../../actors/sockets.js';
import { splitText } from '../../engines/console/text.js';
import { isIpv4 } from '../../engines/mesh/codec.js';
import type { Note, Post } from '../../engines/mesh/notes.js';
import { MeshNode, ownIp, type Open } from '../../engines/mesh/server/node.js';
import { IN_OWN_NAME } from '../../engines/mesh/server/state.js';
import { SharedLimit } from '../../engines/shared-limit.js';
import {
  codec,
  isIntact,
  textOf,
  type Answer,
  type Header,
  type Message,
  type Packet,
  type Text,
} from '../codec/index.js';
import {
  ERRORS,
  lengthOf,
  MAX_CHARACTERS,
  MAX_USERS,
  MESSAGE_IDS,
  POSTPONE_MS,
  POSTPONED,
  READERS,
  ROUTING,
  TTL,
  type Refusal,
} from '../rules.js';
import type { Settings } from '../settings.js';
import { Dialler } from './dialler.js';
import { exchange } from './exchange.js';
import { reader } from './reader.js';

const TOO_LONG = `a text is at most ${MAX_CHARACTERS} characters long`;

class Node extends MeshNode {
  private readonly dialler = new Dialler(this.host);
  private readonly exchanges = new Demultiplexer<number, Answer>();
  /** The protocol names no ports: a node is taken to use ours, unless it was joined at another. */
  private readonly ports = new Map<string, number>();
  private readonly readers = new SharedLimit<string, Connection>(READERS);
  private readonly postponed = new SharedLimit<string, () => void>(POSTPONED);
  // So that an answer to an earlier life is unlikely to fit a text of this one.
  private lastId = this.host.random.int(0, MESSAGE_IDS - 1);

  constructor(
    host: Host<Note>,
    private readonly listener: Listener,
    id: string,
    settings: Settings,
  ) {
    super(host, id, ROUTING, settings);
    host.subscribe(listener.connection$, (connection) => {
      if (!this.readers.take(connection.remote.host, connection)) return connection.reset();
      const { done$, ended$ } = attach(host, connection, reader, { input: undefined, codec });
      host.subscribe(ended$, () => this.readers.delete(connection));
      host.subscribe(done$, ({ message }) => message && this.hear(message, connection));
    });
    // A call and an update are the same message.
    host.subscribe(this.due$, ({ address }) => {
      const routes = this.table.vectorFor(address.host);
      this.dial({ type: 'routing', ...this.headerTo(address.host), ttl: 1, routes }, address);
    });
  }

  addressOf(host: string): Address {
    return { host, port: this.ports.get(host) ?? this.listener.address.port };
  }

  override join(address: Address): string | undefined {
    if (!isIpv4(address.host) || address.host === this.id)
      return `cannot join ${address.host}: each node needs an IPv4 address of its own`;
    this.ports.set(address.host, address.port);
    return super.join(address);
  }

  split(text: string): string[] {
    return splitText(text, MAX_CHARACTERS, lengthOf);
  }

  refusal(post: Post): string | undefined {
    if (post.kind === 'file') return 'the protocol carries no files';
    if (this.exchanges.size >= MESSAGE_IDS) return 'every MSG_ID is blocked';
    const length = lengthOf(post.text);
    return length > MAX_CHARACTERS ? `not sent: ${TOO_LONG}, and that has ${length}` : undefined;
  }

  send(post: Post): void {
    const { host, exchanges } = this;
    do this.lastId = (this.lastId + 1) % MESSAGE_IDS;
    while (exchanges.has(this.lastId));
    const id = this.lastId;
    const input = textOf(this.headerTo(post.to), id, post.text);
    const { emitted$, done$ } = host.run(exchange, { name: `exchange ${id}`, input }).receive(
      exchanges.channel(id),
      this.table.change$.pipe(
        filter(({ lost }) => lost.includes(post.to)),
        map(() => ({ type: 'routeLost' })),
      ),
    );
    host.subscribe(emitted$.pipe(ofType('send')), ({ message }) => this.forward(message));
    host.subscribe(done$, ({ failure }) => this.settle(post, failure));
  }

  override leave(): void {
    super.leave();
    this.listener.close();
  }

  private hear(message: Message, { peer, remote }: Connection): void {
    if (message.type === 'junk') {
      this.host.blame(peer, message.rule);
      if (message.owed) this.refuse(message.owed, 'invalid message format', remote.host);
    } else if (message.type === 'routing') {
      const { sender, routes } = message;
      const neighbour = { id: sender, address: this.addressOf(sender) };
      if (sender !== remote.host)
        this.host.blame(peer, 'ROUTING_INFORMATION comes from its SENDER_IP');
      else if (this.admit(neighbour)) this.learn(neighbour, routes);
      else
        this.host.blame(peer, `a network has at most ${MAX_USERS} users, each at its own address`);
    } else {
      const from = remote.host;
      const isPlausible = (): boolean =>
        this.state.isPlausible(message.sender, this.addressOf(from));
      if (isPlausible()) return this.hearRouted(message, peer, from);
      // A neighbour that has just started may know a way round before its table says so.
      this.postpone(from, () =>
        isPlausible() ? this.hearRouted(message, peer, from) : this.host.blame(peer, IN_OWN_NAME),
      );
    }
  }

  private hearRouted(message: Text | Answer, peer: string, from: string): void {
    if (message.type === 'text') this.hearText(message, peer, from);
    else if (message.destination === this.id) this.route(message);
    else if (message.ttl > 1) this.route({ ...message, ttl: message.ttl - 1 }, from);
  }

  /** Nothing is ever resent, so what fails for want of a table gets one more try after the next. */
  private postpone(from: string, retry: () => void): void {
    if (!this.postponed.take(from, retry)) return;
    this.host.clock.after(POSTPONE_MS, () => {
      this.postponed.delete(retry);
      retry();
    });
  }

  private hearText(message: Text, peer: string, from: string): void {
    const { sender, destination, id, text, ttl, size } = message;
    if (destination !== this.id) {
      if (ttl > 1) this.forward({ ...message, ttl: ttl - 1 }, from);
      else this.refuse(message, 'TTL expired', from);
    } else if (lengthOf(text) > Math.min(size, MAX_CHARACTERS)) {
      this.host.blame(peer, `${TOO_LONG}, and no longer than its SIZE`);
      this.refuse(message, 'payload size exceeded', from);
    } else if (!isIntact(message)) {
      this.host.blame(peer, 'CHECKSUM is the CRC-32 of the payload');
      this.refuse(message, 'CRC failed', from);
    } else {
      this.receive(sender, 'text', text);
      const acknowledge = (): void =>
        this.route({ type: 'ack', ...this.headerTo(sender), id }, from);
      // After a restart, a text may come sooner than the route back.
      if (sender === from || this.table.routeTo(sender)) acknowledge();
      else this.postpone(from, acknowledge);
    }
  }

  private forward(text: Text, from?: string): void {
    const next = this.state.nextHop(text.destination);
    if (next) this.dial(text, next.address, from);
    else this.refuse(text, 'not reachable', from);
  }

  private refuse({ sender, id }: Pick<Text, 'sender' | 'id'>, why: Refusal, from?: string): void {
    this.route({ type: 'nack', ...this.headerTo(sender), id, code: ERRORS.indexOf(why) }, from);
  }

  /** Sends an answer on its way. A sender that dialled us itself gets it even without a route. */
  private route(answer: Answer, from?: string): void {
    const { destination, id } = answer;
    if (destination === this.id) return void this.exchanges.send(id, answer);
    const next = this.state.nextHop(destination)?.id ?? (destination === from && from);
    if (next) this.dial(answer, this.addressOf(next), from);
  }

  private dial(packet: Packet, to: Address, from?: string): void {
    this.host.subscribe(this.dialler.send(packet, to, from), (isWritten) => {
      if (!isWritten && packet.type === 'text') this.refuse(packet, 'other', from);
    });
  }

  private headerTo(destination: string): Header {
    return { ttl: TTL, sender: this.id, destination };
  }
}

export const open: Open<Settings> = (host, { address, settings }) =>
  openListener(host, address).pipe(
    mergeMap((listener) => {
      const ip = ownIp(host, listener.address, settings.address);
      return ip ? [new Node(host, listener, ip, settings)] : [];
    }),
  );
