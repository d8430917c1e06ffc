import { merge, of, Subject } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import type { RunningMachine } from '../../../actors/machine.js';
import { formatAddress, type Address } from '../../../actors/network.js';
import { ofType, silence } from '../../../actors/operators.js';
import type { Port, Received } from '../../../actors/port.js';
import { openPort } from '../../../actors/sockets.js';
import { remember } from '../../engines/recent.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import { senderOf, type SenderEvent } from '../../engines/stop-and-wait/sender.js';
import type { ProgramConfig } from '../../world.js';
import {
  ascii,
  BUSY,
  codec,
  FORGOTTEN,
  MAX_TEXT_BYTES,
  USER_BYTES,
  type Content,
  type Message,
  type Packet,
} from '../codec.js';
import type { Settings } from '../settings.js';
import { session, type Command, type Ended, type Milestone, type SessionEvent } from './session.js';

export const TRIES = 8;
export const MAX_UNSENT = 64;
const MAX_FORMER_PARTNERS = 64;
/** The version of the choices on the world's page. */
const REVISION = 2;

export const sender = senderOf<Content>();

export type UserEvent = Note | Milestone | Ended | { type: 'ready'; address: Address };

/** A port and a sender, which serve at most one chat at a time. */
export class User {
  readonly event$ = new Subject<UserEvent>();
  private readonly input$ = new Subject<SessionEvent>();
  private readonly order$ = new Subject<SenderEvent<Content>>();
  private readonly name: string;
  /** The addresses of its latest partners. */
  private readonly partners: string[] = [];
  private port: Port<Message, Packet> | undefined;
  private chat: { address: Address; session: RunningMachine<typeof session> } | undefined;

  constructor(
    private readonly host: Host<Note>,
    private readonly config: ProgramConfig<Settings>,
    private readonly machine = session,
  ) {
    const { user, timeout: resendMs, idle } = config.settings;
    this.name = user ?? host.name.slice(-USER_BYTES);
    const input = { space: 2, resendMs, tries: TRIES, queueLimit: MAX_UNSENT };
    const { emitted$ } = host.run(sender, { name: 'sender', input }).receive(this.order$);
    const speech$ = merge(this.input$, this.event$).pipe(ofType('connected', 'chat', 'say'));
    host.subscribe(merge(emitted$, speech$.pipe(silence(idle, host.clock))), (event) => {
      if (event.type !== 'send') this.input$.next(event);
      else if (this.chat) this.send(event.message, this.chat.address);
    });
  }

  /** Opens the port. Whoever needs `ready` listens first. */
  open(): void {
    const { host, config } = this;
    host.subscribe(openPort(host, config.address, codec), (port) => {
      this.port = port;
      host.note({ type: 'revision', number: REVISION });
      host.note({ type: 'named', name: this.name });
      host.subscribe(port.received$, (received) => this.route(received));
      this.event$.next({ type: 'ready', address: port.address });
    });
  }

  /** Returns the reason if it cannot be done. */
  command(command: Command): string | undefined {
    if (command.type === 'say') return this.say(ascii(command.text));
    if (command.type === 'call') {
      if (this.chat) return '/leave this chat first';
      this.begin(command.address);
    }
    return this.pass(command) ? undefined : `there is nothing to ${command.type}`;
  }

  /** Leaves the chat, if there is one, and then finishes the program. */
  quit(text: string): void {
    const { host, chat } = this;
    host.subscribe(chat?.session.ended$ ?? of(undefined), () => host.finish({ ok: true, text }));
    this.pass({ type: 'leave' });
  }

  private say(text: string): string | undefined {
    if (text.length > MAX_TEXT_BYTES) return `a message is at most ${MAX_TEXT_BYTES} bytes long`;
    const unconfirmed = this.chat?.session.snapshot.context.unconfirmed ?? [];
    if (unconfirmed.length >= MAX_UNSENT) return `${MAX_UNSENT} messages are still waiting`;
    return this.pass({ type: 'say', text }) ? undefined : 'you are in no chat';
  }

  private pass(command: Command): boolean {
    const isPossible = this.chat?.session.snapshot.can(command) ?? false;
    if (isPossible) this.input$.next(command);
    return isPossible;
  }

  private route(received: Received<Message>): void {
    const { host } = this;
    const { message, from } = received;
    if (message.type === 'malformed') return host.blame(host.net.nameOf(from), message.rule);
    if (message.type === 'syn' && !this.chat) this.begin(from);
    const { chat } = this;
    if (!chat || formatAddress(chat.address) !== formatAddress(from)) {
      return this.turnAway(message, from);
    }
    const { snapshot } = chat.session;
    const { type, user: name } = message;
    const isNamed = name === '' || name === snapshot.context.partner;
    // Only the same user, in a chat that goes on, may take up where it left off.
    const isOver = snapshot.matches('closing') || (snapshot.context.wasConnected && !isNamed);
    if (type === 'syn' && isOver) {
      host.subscribe(chat.session.ended$, () => this.route(received));
      return this.input$.next({ type: 'replaced' });
    }
    if (!isNamed) this.input$.next({ type: 'named', name });
    this.input$.next(message);
  }

  /** Answers somebody who is not the partner. */
  private turnAway({ type, sequence, user: name }: Packet, from: Address): void {
    const { chat } = this;
    if (type === 'syn') {
      this.send({ type: 'err', sequence, text: BUSY }, from);
      const isNamesake = name === chat?.session.snapshot.context.partner;
      if (isNamesake && from.host === chat.address.host) this.input$.next({ type: 'namesake' });
    } else if (type === 'chat' && !chat && !this.partners.includes(formatAddress(from))) {
      // Its chat was with an earlier life of this user, so the message is not a copy of one taken.
      this.send({ type: 'err', sequence, text: FORGOTTEN }, from);
    }
    if (type === 'fin') this.send({ type: 'ack', sequence }, from);
    else if (type !== 'ack' && type !== 'err') this.send({ type: 'fin', sequence }, from);
  }

  private send({ type, sequence = 0, text = '' }: Content, to: Address): void {
    this.port?.send({ type, sequence, user: this.name, text }, to);
  }

  private begin(address: Address): void {
    const { host } = this;
    const peer = host.net.nameOf(address);
    const timeoutMs = this.config.settings.timeout;
    const input = { peer, timeoutMs, invitationMs: timeoutMs * TRIES };
    const session = host.run(this.machine, { name: `session with ${peer}`, input });
    this.chat = { address, session };
    remember(this.partners, formatAddress(address), MAX_FORMER_PARTNERS);
    host.subscribe(session.receive(this.input$).emitted$, (effect) => {
      if (effect.type === 'send') this.send(effect.message, address);
      else if (effect.type === 'note') this.event$.next(effect.note);
      else if ('partner' in effect) this.event$.next(effect);
      else this.order$.next(effect);
    });
    host.subscribe(session.ended$, () => {
      this.chat = undefined;
      this.order$.next({ type: 'clear' });
    });
    host.subscribe(session.done$, (ended) => this.event$.next(ended));
  }
}
