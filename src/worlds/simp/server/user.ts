import type { Actor } from 'xstate';
import type { Host } from '../../../actors/host.js';
import { formatAddress, type Address } from '../../../actors/network.js';
import { bind, type Port } from '../../../actors/sockets.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import type { ProgramConfig } from '../../world.js';
import {
  ascii,
  BUSY,
  codec,
  MAX_TEXT_BYTES,
  USER_BYTES,
  type Kind,
  type Message,
  type Packet,
} from '../codec.js';
import type { Settings } from '../settings.js';
import { Link, MAX_UNSENT } from './link.js';
import { session, type Wish } from './session.js';

const ENDINGS = {
  left: 'left the chat with',
  closed: 'the chat was closed by',
  dismissed: 'declined',
  declined: 'was declined by',
  busy: 'will have to wait for',
  lost: 'got no answer from',
};

export type Ending = keyof typeof ENDINGS;

const isEnding = (state: unknown): state is Ending => typeof state === 'string' && state in ENDINGS;

/** The person or program behind a user. */
export interface RateLimiter {
  ready?(): void;
  invited(by: string): void;
  opened?(partner: string): void;
  noted?(note: Note): void;
  ended?(ending: Ending, text: string): void;
}

interface Chat {
  readonly key: string;
  readonly link: Link;
  readonly actor: Actor<typeof session>;
}

/** A port, and at most one conversation. */
export class User {
  private readonly name: string;
  private port: Port<Packet> | undefined;
  private chat: Chat | undefined;
  private onFree: (() => void) | undefined;

  constructor(
    private readonly host: Host<Note>,
    private readonly config: ProgramConfig<Settings>,
    private readonly rateLimiter: RateLimiter,
    private readonly machine = session,
  ) {
    this.name = config.settings.user ?? host.name.slice(-USER_BYTES);
    bind(host, config.address, codec, (port) => {
      this.port = port;
      host.note({ type: 'named', name: this.name });
      host.clock.after(0, () => rateLimiter.ready?.());
      return (message, from) => this.receive(message, from);
    });
  }

  get address(): Address {
    return this.port?.address ?? this.config.address;
  }

  get isFree(): boolean {
    return !this.chat;
  }

  /** The messages that the partner has yet to acknowledge. */
  get backlog(): number {
    return this.chat?.link.sender.backlog ?? 0;
  }

  call(address: Address): void {
    if (!this.chat) this.begin(address).actor.send({ type: 'call' });
  }

  /** False when there is no such thing to do now. */
  wish(wish: Wish): boolean {
    const possible = this.chat?.actor.getSnapshot().can(wish) ?? false;
    if (possible) this.chat?.actor.send(wish);
    return possible;
  }

  /** Returns the reason if it cannot be said. */
  say(typed: string): string | undefined {
    const text = ascii(typed);
    if (text.length > MAX_TEXT_BYTES) return `a message is at most ${MAX_TEXT_BYTES} bytes long`;
    if (this.backlog >= MAX_UNSENT) return `${MAX_UNSENT} messages are still waiting`;
    return this.wish({ type: 'say', text }) ? undefined : 'you are in no chat';
  }

  /** Leaves the chat, if there is one. */
  quit(then: () => void): void {
    if (!this.chat) return then();
    this.onFree = then;
    this.wish({ type: 'leave' });
  }

  private receive(message: Message, from: Address): void {
    const { host } = this;
    if (message.type === 'malformed') return host.blame(host.net.nameOf(from), message.rule);
    const chat = this.chat ?? (message.type === 'syn' ? this.begin(from) : undefined);
    if (chat?.key !== formatAddress(from)) return this.turnAway(message, from);
    chat.link.user = message.user || chat.link.user;
    chat.actor.send(message);
  }

  /** Answers somebody who is not the partner. */
  private turnAway({ type, sequence }: Packet, to: Address): void {
    if (type === 'syn') this.send(to, 'err', sequence, BUSY);
    if (type === 'fin') this.send(to, 'ack', sequence);
    else if (type !== 'ack' && type !== 'err') this.send(to, 'fin', sequence);
  }

  private send(to: Address, type: Kind, sequence: number, text = ''): void {
    this.port?.send({ type, sequence, user: this.name, text }, to);
  }

  private tell(note: Note): void {
    this.host.note(note);
    this.later(() => this.rateLimiter.noted?.(note));
  }

  /** Manners act between the machine's steps, so that they see the state it has reached. */
  private later(act: () => void): void {
    this.host.clock.after(0, act);
  }

  private begin(address: Address): Chat {
    const { host, rateLimiter } = this;
    const { timeout, idle } = this.config.settings;
    const peer = host.net.nameOf(address);
    const link = new Link(host, {
      peer,
      resendMs: timeout,
      send: (type, sequence, text) => this.send(address, type, sequence, text),
      tell: (note) => this.tell(note),
      gaveUp: () => actor.send({ type: 'gaveUp' }),
    });
    const actor: Chat['actor'] = host.spawn(this.machine, {
      name: `session with ${peer}`,
      input: { link, idleMs: idle },
      onEmit: ({ type }) => this.later(() => rateLimiter[type]?.(link.user)),
      onEnd: () => this.end(link, actor.getSnapshot().value),
    });
    return (this.chat = { key: formatAddress(address), link, actor });
  }

  private end(link: Link, state: unknown): void {
    const ending = isEnding(state) ? state : 'lost';
    const text = `${ENDINGS[ending]} ${link.user}`;
    link.sender.stop();
    this.chat = undefined;
    this.tell({ type: 'parted', peer: link.ends.peer, lost: ending === 'lost', text });
    this.later(() => this.rateLimiter.ended?.(ending, text));
    this.onFree?.();
  }
}
