import { filter, map, mergeMap } from 'rxjs';
import { attach } from '../../../actors/attach.js';
import { Demultiplexer } from '../../../actors/demultiplexer.js';
import type { Host } from '../../../actors/host.js';
import type { Address, Connection, Listener } from '../../../actors/network.js';
import { ofType } from '../../../actors/operators.js';
import { openListener } from '../../../actors/sockets.js';
import { isIpv4 } from '../../engines/mesh/codec.js';
import type { Note, Post } from '../../engines/mesh/notes.js';
import { MeshNode, ownIp, type Open } from '../../engines/mesh/server/node.js';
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
      const { done$ } = attach(host, connection, reader, { input: undefined, codec });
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

  override join(address: Address): void {
    if (!isIpv4(address.host) || address.host === this.id) {
      return this.host.log(
        `cannot join ${address.host}: each node needs an IPv4 address of its own`,
      );
    }
    this.ports.set(address.host, address.port);
    super.join(address);
  }

  refusal(post: Post): string | undefined {
    if (post.kind === 'file') return 'the protocol carries no files';
    if (this.exchanges.size >= MESSAGE_IDS) return 'every MSG_ID is blocked';
    return lengthOf(post.text) > MAX_CHARACTERS ? TOO_LONG : undefined;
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
    } else if (message.type === 'text') {
      this.hearText(message, peer, remote.host);
    } else if (message.destination === this.id) {
      this.route(message);
    } else if (message.ttl > 1) {
      this.route({ ...message, ttl: message.ttl - 1 });
    }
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
      this.route({ type: 'ack', ...this.headerTo(sender), id }, from);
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
    if (next) this.dial(answer, this.addressOf(next));
  }

  private dial(packet: Packet, to: Address, from?: string): void {
    this.host.subscribe(this.dialler.send(packet, to), (isWritten) => {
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
