import type { Actor } from 'xstate';
import type { Host } from '../../../actors/host.js';
import type { Address } from '../../../actors/network.js';
import type { Port } from '../../../actors/sockets.js';
import type { ChatEvent } from '../../engines/rooms/notes.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import { Receiver } from '../../engines/stop-and-wait/receiver.js';
import { Sender } from '../../engines/stop-and-wait/sender.js';
import { numbered, SEQUENCE_SPACE, type Content, type Packet } from '../codec/index.js';
import { MAX_AHEAD, TERMS } from '../rules.js';
import type { session } from './session.js';
import type { ServerState } from './state.js';

/** No copy of a request comes later than this. */
const COPIES_MS = TERMS.resendMs * TERMS.tries;

interface Push {
  readonly content: Content;
  readonly author?: ClientRecord | undefined;
}

export interface ClientInput {
  readonly host: Host<Note>;
  readonly port: Port<Packet>;
  readonly state: ServerState;
  readonly machine: typeof session;
}

/** A client, as the server knows it: its requests are answered once, and pushes wait their turn. */
export class ClientRecord {
  name = '';
  readonly peer: string;
  readonly actor: Actor<typeof session>;
  private readonly pushes: Sender<Push>;
  private readonly requests = new Receiver(SEQUENCE_SPACE);
  private readonly waiting = new Map<ClientRecord, number>();
  private readonly sinceMs: number;
  private sequence = 0;
  private lastReply: Packet | undefined;

  constructor(
    private readonly input: ClientInput,
    readonly address: Address,
  ) {
    const { host, port, state, machine } = input;
    this.peer = host.net.nameOf(address);
    this.sinceMs = host.clock.now();
    this.pushes = new Sender(host, TERMS, {
      name: `pushes to ${this.peer}`,
      transmit: ({ content }, sequence) => port.send(numbered(content, sequence), address),
      delivered: ({ author }) => this.count(author, -1),
      gaveUp: () => this.actor.send({ type: 'unreachable' }),
    });
    this.actor = host.spawn(machine, {
      name: `session for ${this.peer}`,
      input: { state, me: this },
      onEnd: () => {
        this.pushes.stop();
        this.waiting.clear();
        state.dismiss(this, !this.actor.getSnapshot().matches('disconnected'));
      },
    });
  }

  hear(packet: Packet): void {
    const { type, sequence } = packet;
    if (type === 'ack') return void this.pushes.acknowledge(sequence);
    // In the spec's example the answer to an invitation also stands for its ACK.
    const isInvited = this.pushes.inFlight?.packet.content.type === 'invite';
    if (isInvited && (type === 'accept' || type === 'refuse')) this.pushes.acknowledge(sequence);
    if (this.requests.admit(sequence)) {
      this.sequence = sequence;
      this.actor.send(packet);
    } else if (type === 'connect' && this.input.host.clock.now() > this.sinceMs + COPIES_MS) {
      // The client has restarted. When it tries again, it finds its name free.
      this.actor.send({ type: 'unreachable' });
    } else if (this.lastReply?.sequence === sequence) {
      this.input.port.send(this.lastReply, this.address);
    }
  }

  reply(content: Content): void {
    this.lastReply = numbered(content, this.sequence);
    this.input.port.send(this.lastReply, this.address);
  }

  hasRoomFor(author: ClientRecord): boolean {
    return (this.waiting.get(author) ?? 0) < MAX_AHEAD;
  }

  push(content: Content, author?: ClientRecord): void {
    if (this.pushes.offer({ content, author })) return this.count(author, 1);
    // Later, so that whoever is going through a room does not see it change.
    this.input.host.clock.after(0, () => this.actor.send({ type: 'unreachable' }));
  }

  /** Asks for a sign of life, unless something else already does. */
  poll(): void {
    if (this.pushes.backlog === 0) this.push({ type: 'count' });
  }

  note(news: ChatEvent): void {
    this.input.host.note({ ...news, peer: this.peer });
  }

  blame(rule: string): void {
    this.input.host.blame(this.peer, rule);
  }

  private count(author: ClientRecord | undefined, change: number): void {
    if (!author) return;
    const count = (this.waiting.get(author) ?? 0) + change;
    if (count > 0) this.waiting.set(author, count);
    else this.waiting.delete(author);
  }
}
