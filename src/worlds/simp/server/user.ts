import { distinctUntilChanged, filter, map, merge, of, Subject } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import type { RunningMachine } from '../../../actors/machine.js';
import { formatAddress, type Address } from '../../../actors/network.js';
import { ofType, silence } from '../../../actors/operators.js';
import type { Port, Received } from '../../../actors/port.js';
import { openPort } from '../../../actors/sockets.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import { senderOf } from '../../engines/stop-and-wait/sender.js';
import type { ProgramConfig } from '../../world.js';
import {
  ascii,
  BUSY,
  codec,
  MAX_TEXT_BYTES,
  USER_BYTES,
  type Message,
  type Packet,
} from '../codec.js';
import type { Settings } from '../settings.js';
import { session, type Command, type Content, type Ended, type Milestone } from './session.js';

const TRIES = 8;
const MAX_UNSENT = 64;

export const sender = senderOf<Content>();

export type UserEvent = Note | Milestone | Ended | { type: 'ready'; address: Address };

interface Chat {
  readonly key: string;
  readonly session: RunningMachine<typeof session>;
  readonly sender: RunningMachine<typeof sender>;
}

/** A port, and at most one chat. */
export class User {
  readonly event$ = new Subject<UserEvent>();
  private readonly heard$ = new Subject<Packet>();
  private readonly command$ = new Subject<Command>();
  private readonly name: string;
  private port: Port<Message, Packet> | undefined;
  private chat: Chat | undefined;

  constructor(
    private readonly host: Host<Note>,
    private readonly config: ProgramConfig<Settings>,
    private readonly machine = session,
  ) {
    this.name = config.settings.user ?? host.name.slice(-USER_BYTES);
  }

  /** Opens the port. Whoever needs `ready` listens first. */
  open(): void {
    const { host, config } = this;
    host.subscribe(openPort(host, config.address, codec), (port) => {
      this.port = port;
      host.note({ type: 'named', name: this.name });
      host.subscribe(port.received$, (received) => this.route(port, received));
      this.event$.next({ type: 'ready', address: port.address });
    });
  }

  /** Returns the reason if it cannot be done. */
  command(command: Command): string | undefined {
    if (command.type === 'say') return this.say(ascii(command.text));
    if (command.type === 'call' && this.port) {
      if (this.chat) return '/leave this chat first';
      this.begin(this.port, command.address);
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
    const unsent = this.chat?.sender.snapshot.context.queue.length ?? 0;
    if (unsent >= MAX_UNSENT) return `${MAX_UNSENT} messages are still waiting`;
    return this.pass({ type: 'say', text }) ? undefined : 'you are in no chat';
  }

  private pass(command: Command): boolean {
    const isPossible = this.chat?.session.snapshot.can(command) ?? false;
    if (isPossible) this.command$.next(command);
    return isPossible;
  }

  private route(port: Port<Message, Packet>, { message, from }: Received<Message>): void {
    const { host, name: user } = this;
    if (message.type === 'malformed') return host.blame(host.net.nameOf(from), message.rule);
    const { type, sequence } = message;
    if (type === 'syn' && !this.chat) this.begin(port, from);
    if (this.chat?.key === formatAddress(from)) return this.heard$.next(message);
    if (type === 'syn') port.send({ type: 'err', sequence, user, text: BUSY }, from);
    if (type === 'ack' || type === 'err') return;
    port.send({ type: type === 'fin' ? 'ack' : 'fin', sequence, user, text: '' }, from);
  }

  private begin(port: Port<Message, Packet>, address: Address): void {
    const { host, heard$, command$ } = this;
    const { timeout: resendMs, idle } = this.config.settings;
    const peer = host.net.nameOf(address);
    const chat = {
      key: formatAddress(address),
      session: host.run(this.machine, {
        name: `session with ${peer}`,
        input: { user: this.name, peer, invitationMs: resendMs * TRIES },
      }),
      sender: host.run(sender, {
        name: `sender to ${peer}`,
        // The last place in the queue is kept for the FIN.
        input: { space: 2, resendMs, tries: TRIES, queueLimit: MAX_UNSENT + 1 },
      }),
    };
    this.chat = chat;
    const { emitted$, ended$, done$ } = chat.session;
    const named$ = heard$.pipe(
      map(({ user }) => user),
      filter(Boolean),
      distinctUntilChanged(),
      map((name) => ({ type: 'named', name }) as const),
    );
    const speech$ = merge(heard$, command$, emitted$).pipe(ofType('connected', 'chat', 'say'));
    chat.session.receive(named$, heard$, command$, speech$.pipe(silence(idle, host.clock)));
    chat.session.receive(chat.sender.emitted$.pipe(ofType('delivered', 'gaveUp')));
    const order$ = emitted$.pipe(ofType('offer', 'ack', 'nak', 'clear', 'hold', 'resume'));
    chat.sender.receive(order$).stopOn(ended$);
    port.transmit(merge(emitted$, chat.sender.emitted$).pipe(ofType('send')), address);
    host.subscribe(ended$, () => (this.chat = undefined));
    const event$ = merge(
      emitted$.pipe(
        ofType('note'),
        map(({ note }) => note),
      ),
      emitted$.pipe(ofType('invited', 'connected')),
      done$,
    );
    host.subscribe(event$, (event) => this.event$.next(event));
  }
}
