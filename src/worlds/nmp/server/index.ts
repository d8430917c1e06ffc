import type { Actor } from 'xstate';
import type { Host } from '../../../actors/host.js';
import type { Address, Connection, Listener } from '../../../actors/network.js';
import { listen } from '../../../actors/sockets.js';
import { wire } from '../../../actors/wire.js';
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
  codec,
  isIntact,
  textOf,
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
import { inbound } from './connections.js';
import { Dialler } from './dialler.js';
import { exchange } from './exchange.js';

const TOO_LONG = `a text is at most ${MAX_CHARACTERS} characters long`;

class Node implements MeshNode {
  readonly router: Router;
  private readonly dialler: Dialler;
  private readonly exchanges = new Map<number, Actor<typeof exchange>>();
  /** The protocol names no ports: a node is taken to use ours, unless it was joined at another. */
  private readonly ports = new Map<string, number>();
  private lastId: number;

  constructor(
    private readonly host: Host<Note>,
    private readonly listener: Listener,
    id: string,
    settings: Settings,
    private readonly inbox: Inbox,
  ) {
    this.dialler = new Dialler(host);
    // So that an answer to an earlier life is unlikely to fit a text of this one.
    this.lastId = host.random.int(0, MESSAGE_IDS - 1);
    this.router = new Router(host, id, ROUTING, settings, {
      call: (address) => this.advertise(address),
      advertise: ({ address }) => this.advertise(address),
      unreachable: (node) => {
        for (const actor of [...this.exchanges.values()]) actor.send({ type: 'unreachable', node });
      },
    });
  }

  addressOf(host: string): Address {
    return { host, port: this.ports.get(host) ?? this.listener.address.port };
  }

  join(address: Address): void {
    if (!isIpv4(address.host) || address.host === this.router.id) {
      return this.host.log(
        `cannot join ${address.host}: each node needs an IPv4 address of its own`,
      );
    }
    this.ports.set(address.host, address.port);
    this.router.join(address);
  }

  refusal(post: Post): string | undefined {
    if (post.kind === 'file') return 'the protocol carries no files';
    if (this.exchanges.size >= MESSAGE_IDS) return 'every MSG_ID is blocked';
    return lengthOf(post.text) > MAX_CHARACTERS ? TOO_LONG : undefined;
  }

  send(to: string, post: Post, receipt: Receipt): void {
    do this.lastId = (this.lastId + 1) % MESSAGE_IDS;
    while (this.exchanges.has(this.lastId));
    const id = this.lastId;
    const actor = this.host.spawn(exchange, {
      name: `exchange ${id}`,
      input: { to },
      onEmit: ({ failure }) => receipt.settle(failure),
      onEnd: () => this.exchanges.delete(id),
    });
    this.exchanges.set(id, actor);
    this.forward(textOf(this.headerTo(to), id, post.kind === 'text' ? post.text : post.name));
  }

  leave(): void {
    this.router.stop();
    this.listener.close();
  }

  hear(message: Message, { peer, remote }: Connection): void {
    if (message.type === 'junk') {
      this.host.blame(peer, message.rule);
      if (message.owed) this.refuse(message.owed, 'invalid message format', remote.host);
    } else if (message.type === 'routing') {
      const { sender, routes } = message;
      if (sender !== remote.host)
        this.host.blame(peer, 'ROUTING_INFORMATION comes from its SENDER_IP');
      else if (this.router.heard({ id: sender, address: this.addressOf(sender) }))
        this.router.learn(sender, routes);
      else
        this.host.blame(peer, `a network has at most ${MAX_USERS} users, each at its own address`);
    } else if (message.type === 'text') {
      this.hearText(message, peer, remote.host);
    } else if (message.destination === this.router.id) {
      this.route(message);
    } else if (message.ttl > 1) {
      this.route({ ...message, ttl: message.ttl - 1 });
    }
  }

  private hearText(message: Text, peer: string, from: string): void {
    const { sender, destination, id, text, ttl, size } = message;
    if (destination !== this.router.id) {
      if (ttl > 1) this.forward({ ...message, ttl: ttl - 1 }, from);
      else this.refuse(message, 'TTL expired', from);
    } else if (lengthOf(text) > Math.min(size, MAX_CHARACTERS)) {
      this.host.blame(peer, `${TOO_LONG}, and no longer than its SIZE`);
      this.refuse(message, 'payload size exceeded', from);
    } else if (!isIntact(message)) {
      this.host.blame(peer, 'CHECKSUM is the CRC-32 of the payload');
      this.refuse(message, 'CRC failed', from);
    } else {
      this.inbox({ from: sender, kind: 'text', text });
      this.route({ type: 'ack', ...this.headerTo(sender), id }, from);
    }
  }

  private forward(text: Text, from?: string): void {
    const next = this.router.nextHop(text.destination);
    if (!next) return this.refuse(text, 'not reachable', from);
    this.dialler.send(text, next.address, (written) => {
      if (!written) this.refuse(text, 'other', from);
    });
  }

  private refuse({ sender, id }: Pick<Text, 'sender' | 'id'>, why: Refusal, from?: string): void {
    this.route({ type: 'nack', ...this.headerTo(sender), id, code: ERRORS.indexOf(why) }, from);
  }

  /** Sends an answer on its way. A sender that dialled us itself gets it even without a route. */
  private route(answer: Extract<Packet, { type: 'ack' | 'nack' }>, from?: string): void {
    const { destination, id } = answer;
    if (destination === this.router.id) return this.exchanges.get(id)?.send(answer);
    const next = this.router.nextHop(destination)?.id ?? (destination === from && from);
    if (next) this.dialler.send(answer, this.addressOf(next));
  }

  private advertise(address: Address): void {
    const routes = this.router.vectorFor(address.host);
    this.dialler.send({ type: 'routing', ...this.headerTo(address.host), ttl: 1, routes }, address);
  }

  private headerTo(destination: string): Header {
    return { ttl: TTL, sender: this.router.id, destination };
  }
}

export const open: Open<Settings> = (host, { address, settings }, inbox, onOpen) => {
  let node: Node | undefined;
  const accept = (connection: Connection): void => {
    const onEnd = (): void => {
      const { message } = reader.getSnapshot().context;
      if (message) node?.hear(message, connection);
    };
    const reader = wire(host, connection, inbound, { input: undefined, codec, onEnd });
  };
  listen(host, address, accept, {
    onListening(listener) {
      const ip = ownIp(host, listener.address, settings.address);
      if (ip) onOpen((node = new Node(host, listener, ip, settings, inbox)));
    },
  });
};
