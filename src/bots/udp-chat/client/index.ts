import type { Actor } from 'xstate';
import type { Host } from '../../../actors/host.js';
import { formatAddress, type Address } from '../../../actors/network.js';
import { bind, type Port } from '../../../actors/sockets.js';
import { serverOf } from '../../../worlds/config.js';
import type { Note } from '../../../worlds/engines/stop-and-wait/notes.js';
import { Receiver } from '../../../worlds/engines/stop-and-wait/receiver.js';
import { Sender } from '../../../worlds/engines/stop-and-wait/sender.js';
import {
  codec,
  fits,
  numbered,
  SEQUENCE_SPACE,
  type Content,
  type Message,
  type Packet,
} from '../../../worlds/udp-chat/codec/index.js';
import { formatBroadcast } from '../../../worlds/udp-chat/codec/texts.js';
import { isPush, MAX_AHEAD, TERMS } from '../../../worlds/udp-chat/rules.js';
import type { ProgramConfig } from '../../../worlds/world.js';
import { Mesh } from './mesh.js';
import { client, type Wish } from './session.js';

/** The person or program at a terminal. It is called between the machine's steps. */
export interface Typist {
  ready(): void;
  noted(note: Note): void;
}

/** A client's port: its requests to the server, the server's pushes, and the mesh. */
export class Terminal {
  name = '';
  readonly mesh: Mesh;
  readonly actor: Actor<typeof client>;
  private readonly server: Address;
  private readonly requests: Sender<Content>;
  private readonly pushes = new Receiver(SEQUENCE_SPACE);
  private port: Port<Packet> | undefined;

  constructor(
    private readonly host: Host<Note>,
    config: ProgramConfig,
    private readonly typist: Typist,
  ) {
    this.server = serverOf(config);
    this.requests = new Sender(host, TERMS, {
      name: 'requests',
      transmit: (content, sequence) => this.port?.send(numbered(content, sequence), this.server),
      gaveUp: () => this.actor.send({ type: 'gaveUp' }),
    });
    this.mesh = new Mesh(host, {
      send: (packet, to) => this.port?.send(packet, to),
      tell: (note) => this.tell(note),
      drained: () => this.actor.send({ type: 'drained' }),
    });
    this.actor = host.spawn(client, { name: 'client', input: this, onEnd: () => this.end() });
    bind(host, config.address, codec, (port) => {
      this.port = port;
      host.clock.after(0, () => typist.ready());
      return (message, from) => this.receive(message, from);
    });
  }

  get backlog(): number {
    return Math.max(this.requests.backlog, this.mesh.backlog);
  }

  /** Returns the reason if it cannot be done. */
  wish(wish: Wish): string | undefined {
    const text = wish.type === 'propose' ? wish.names.join(',') : 'text' in wish ? wish.text : '';
    if (!fits(formatBroadcast(text, this.name))) return 'that is too long for one packet';
    if (this.backlog >= MAX_AHEAD && wish.type !== 'logout') return 'too much is still unsent';
    if (!this.host.actors.has(this.actor) || !this.actor.getSnapshot().can(wish)) {
      return 'that cannot be done now';
    }
    this.actor.send(wish);
    return undefined;
  }

  request(content: Content): void {
    this.requests.offer(content);
  }

  tell(note: Note): void {
    this.host.note(note);
    this.host.clock.after(0, () => this.typist.noted(note));
  }

  private receive(message: Message, from: Address): void {
    if (message.type === 'malformed' || !this.host.actors.has(this.actor)) return;
    if (formatAddress(from) !== formatAddress(this.server)) this.mesh.hear(message, from);
    else if (isPush(message)) this.takePush(message);
    else this.takeReply(message);
  }

  /** Until the ACK of its connect has come, a push is left for the server to send again. */
  private takePush(push: Packet): void {
    if (!this.name) return;
    this.port?.send(numbered({ type: 'ack' }, push.sequence), this.server);
    if (this.pushes.admit(push.sequence)) this.actor.send(push);
  }

  private takeReply(reply: Packet): void {
    const request = this.requests.inFlight?.packet;
    if (!request || !this.requests.acknowledge(reply.sequence)) return;
    if (reply.type !== 'ack') return this.actor.send(reply);
    if (request.type === 'disconnect') return this.actor.send({ type: 'disconnected' });
    if (request.type !== 'connect') return;
    this.name = request.text ?? '';
    this.tell({ type: 'named', name: this.name });
    this.actor.send({ type: 'connected' });
  }

  private end(): void {
    const lost = !this.actor.getSnapshot().matches('done');
    this.requests.stop();
    if (lost) this.tell({ type: 'parted', peer: this.host.net.nameOf(this.server), lost });
    this.tell({ type: 'gone', lost });
    const text = lost
      ? 'got no answer from the server'
      : this.name
        ? 'disconnected'
        : 'never got in';
    this.host.finish({ ok: !lost && this.name !== '', text });
  }
}
