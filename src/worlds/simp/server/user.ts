import { merge, of, Subject } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import type { RunningMachine } from '../../../actors/machine.js';
import { formatAddress, type Address } from '../../../actors/network.js';
import { ofType, silence } from '../../../actors/operators.js';
import type { Port, Received } from '../../../actors/port.js';
import { openPort } from '../../../actors/sockets.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import { senderOf, type SenderEvent } from '../../engines/stop-and-wait/sender.js';
import type { ProgramConfig } from '../../world.js';
import {
  ascii,
  BUSY,
  codec,
  MAX_TEXT_BYTES,
  USER_BYTES,
  type Content,
  type Message,
  type Packet,
} from '../codec.js';
import type { Settings } from '../settings.js';
import { session, type Command, type Ended, type Milestone, type SessionEvent } from './session.js';

export const TRIES = 8;
const MAX_UNSENT = 64;

export const sender = senderOf<Content>();

export type UserEvent = Note | Milestone | Ended | { type: 'ready'; address: Address };

/** A port and a sender, which serve at most one chat at a time. */
export class User {
  readonly event$ = new Subject<UserEvent>();
  private readonly input$ = new Subject<SessionEvent>();
  private readonly order$ = new Subject<SenderEvent<Content>>();
  private readonly name: string;
  private readonly sender: RunningMachine<typeof sender>;
  private port: Port<Message, Packet> | undefined;
  private chat: { address: Address; session: RunningMachine<typeof session> } | undefined;

  constructor(
    private readonly host: Host<Note>,
    private readonly config: ProgramConfig<Settings>,
    private readonly machine = session,
  ) {
    const { user, timeout: resendMs, idle } = config.settings;
    this.name = user ?? host.name.slice(-USER_BYTES);
    // The last place in the queue is kept for the FIN.
    const input = { space: 2, resendMs, tries: TRIES, queueLimit: MAX_UNSENT + 1 };
    this.sender = host.run(sender, { name: 'sender', input }).receive(this.order$);
    const speech$ = merge(this.input$, this.event$).pipe(ofType('connected', 'chat', 'say'));
    host.subscribe(
      merge(this.sender.emitted$, speech$.pipe(silence(idle, host.clock))),
      (event) => {
        if (event.type !== 'send') this.input$.next(event);
        else if (this.chat) this.send(event.message, this.chat.address);
      },
    );
  }

  /** Opens the port. Whoever needs `ready` listens first. */
  open(): void {
    const { host, config } = this;
    host.subscribe(openPort(host, config.address, codec), (port) => {
      this.port = port;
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
    const { queue } = this.sender.snapshot.context;
    if (queue.length >= MAX_UNSENT) return `${MAX_UNSENT} messages are still waiting`;
    return this.pass({ type: 'say', text }) ? undefined : 'you are in no chat';
  }

  private pass(command: Command): boolean {
    const isPossible = this.chat?.session.snapshot.can(command) ?? false;
    if (isPossible) this.input$.next(command);
    return isPossible;
  }

  private route({ message, from }: Received<Message>): void {
    const { host } = this;
    if (message.type === 'malformed') return host.blame(host.net.nameOf(from), message.rule);
    const { type, sequence, user: name } = message;
    if (type === 'syn' && !this.chat) this.begin(from);
    if (this.chat && formatAddress(this.chat.address) === formatAddress(from)) {
      const isNamed = name === '' || name === this.chat.session.snapshot.context.partner;
      if (!isNamed) this.input$.next({ type: 'named', name });
      return this.input$.next(message);
    }
    if (type === 'syn') this.send({ type: 'err', sequence, text: BUSY }, from);
    if (type === 'fin') this.send({ type: 'ack', sequence }, from);
    else if (type !== 'ack' && type !== 'err') this.send({ type: 'fin', sequence }, from);
  }

  private send({ type, sequence = 0, text = '' }: Content, to: Address): void {
    this.port?.send({ type, sequence, user: this.name, text }, to);
  }

  private begin(address: Address): void {
    const { host } = this;
    const peer = host.net.nameOf(address);
    const input = { peer, invitationMs: this.config.settings.timeout * TRIES };
    const session = host.run(this.machine, { name: `session with ${peer}`, input });
    this.chat = { address, session };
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
