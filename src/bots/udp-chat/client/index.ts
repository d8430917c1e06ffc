import {
  distinctUntilChanged,
  filter,
  map,
  merge,
  share,
  Subject,
  switchMap,
  takeUntil,
  timer,
  type Observable,
} from 'rxjs';
import type { Host } from '../../../actors/host.js';
import type { RunningMachine } from '../../../actors/machine.js';
import { formatAddress, type Address } from '../../../actors/network.js';
import { ofType, silence } from '../../../actors/operators.js';
import { openPort } from '../../../actors/sockets.js';
import { serverOf } from '../../../worlds/config.js';
import { splitText } from '../../../worlds/engines/console/text.js';
import type { Note } from '../../../worlds/engines/stop-and-wait/notes.js';
import {
  codec,
  CRLF,
  fits,
  MAX_TEXT_BYTES,
  type Content,
  type Packet,
} from '../../../worlds/udp-chat/codec/index.js';
import { formatBroadcast, REPLIES } from '../../../worlds/udp-chat/codec/texts.js';
import { COUNT_MS, isPush, MAX_AHEAD } from '../../../worlds/udp-chat/rules.js';
import { ChatLink, type ChatPort } from '../../../worlds/udp-chat/server/link.js';
import type { ProgramConfig } from '../../../worlds/world.js';
import { DirectChat } from './direct-chat.js';
import { client, type Backlog, type Command } from './session.js';

/** Only a request finds out that the server has restarted. */
export interface Polling {
  /** The server's silence after which the client asks. */
  readonly silenceMs: number;
  /** How long it holds its requests once it is back, so that the others are back too. */
  readonly holdMs: number;
}

/** A bot asks only when the server has missed a count. */
const SELDOM: Polling = { silenceMs: COUNT_MS + 10_000, holdMs: 0 };

/** What a client's user is told. */
export type ClientEvent = Note | { type: 'invited' } | { type: 'forgotten' };

export function openClient(
  host: Host<Note>,
  config: ProgramConfig,
  polling = SELDOM,
): Observable<Client> {
  const server = serverOf(config);
  return openPort(host, config.address, codec).pipe(
    map((port) => new Client(host, port, server, polling)),
  );
}

function backlogs(change$: Observable<unknown>, of: { backlog: number }): Observable<Backlog> {
  return change$.pipe(
    map(() => of.backlog > 0),
    distinctUntilChanged(),
    map((isBehind) => ({ type: 'backlog', isBehind })),
  );
}

/** A client's port: its session, its link to the server and those of a direct chat. */
export class Client {
  readonly session: RunningMachine<typeof client>;
  readonly event$ = new Subject<ClientEvent>();
  readonly backlog$: Observable<Backlog>;
  private readonly input$ = new Subject<Command | Packet>();
  /** The requests that a server had not taken when it forgot this client. */
  private unsent: Content[] = [];
  /** What is said while it connects again. Nothing private is kept, since it will be in public. */
  private deferred: Command[] | undefined;
  private readonly link: ChatLink;
  private readonly direct: DirectChat;

  constructor(host: Host<Note>, port: ChatPort, server: Address, { silenceMs, holdMs }: Polling) {
    const { peer, sender } = (this.link = new ChatLink(host, port, server));
    const direct = (this.direct = new DirectChat(host, port));
    this.session = host.run(client, { name: 'client', input: { server: peer } });
    this.backlog$ = backlogs(merge(sender.emitted$, direct.change$), this);
    const { emitted$, ended$, done$ } = this.session;
    const gaveUp$ = sender.emitted$.pipe(ofType('gaveUp'));
    const silence$ = port.received$.pipe(
      filter(({ from }) => formatAddress(from) === formatAddress(server)),
      silence(silenceMs, host.clock),
      filter(() => this.link.queue.length === 0),
    );
    this.session.receive(this.input$, gaveUp$, silence$, backlogs(direct.change$, direct));
    const back$ = this.event$.pipe(
      ofType('named'),
      filter(() => this.unsent.length > 0),
      share(),
    );
    host.subscribe(back$.pipe(switchMap(() => timer(holdMs, host.scheduler))), () =>
      this.link.order$.next({ type: 'resume' }),
    );
    host.subscribe(back$, () => {
      if (holdMs > 0) this.link.order$.next({ type: 'hold' });
      for (const packet of this.unsent.splice(0)) this.link.order$.next({ type: 'offer', packet });
      const { deferred = [] } = this;
      this.deferred = undefined;
      for (const command of deferred) this.input$.next(command);
    });
    sender.receive(emitted$.pipe(ofType('offer'))).stopOn(ended$);
    host.subscribe(direct.note$, (note) => host.note(note));
    host.subscribe(done$, (verdict) => host.finish(verdict));
    host.subscribe(merge(emitted$, direct.note$), (effect) => {
      if (effect.type === 'roster') direct.meet(effect.text);
      else if (effect.type === 'direct') direct.say(effect.text);
      else if (effect.type === 'note') this.event$.next(effect.note);
      else if (effect.type !== 'offer') this.event$.next(effect);
    });
    host.subscribe(port.received$.pipe(takeUntil(ended$)), ({ message, from }) => {
      if (message.type === 'malformed') return;
      if (formatAddress(from) !== formatAddress(server)) direct.hear(message, from);
      else if (isPush(message) ? this.takePush(message) : this.takeReply(message)) {
        this.input$.next(message);
      }
    });
  }

  get backlog(): number {
    const requests = this.link.queue.length + this.unsent.length + (this.deferred?.length ?? 0);
    return Math.max(requests, this.direct.backlog);
  }

  /** Returns the reason if it cannot be done. */
  command(command: Command): string | undefined {
    const { snapshot } = this.session;
    if ('text' in command && !fits(formatBroadcast(command.text, snapshot.context.name))) {
      return 'that is too long for one packet';
    }
    const isFull = this.backlog >= MAX_AHEAD && !['login', 'logout'].includes(command.type);
    if (isFull) return 'too much is still unsent';
    if (command.type === 'say' && this.deferred && snapshot.matches('connecting')) {
      this.deferred.push(command);
      return undefined;
    }
    if (snapshot.status !== 'active' || !snapshot.can(command)) return 'that cannot be done now';
    this.input$.next(command);
    return undefined;
  }

  /** Says a text in as many packets as it takes, or else none of it. */
  say(text: string): string | undefined {
    const signature = formatBroadcast('', this.session.snapshot.context.name) + CRLF;
    const pieces = splitText(text, MAX_TEXT_BYTES - Buffer.byteLength(signature));
    if (this.backlog + pieces.length > MAX_AHEAD)
      return `not sent: at most ${MAX_AHEAD} packets may wait, and that takes ${pieces.length}`;
    return pieces.map((piece) => this.command({ type: 'say', text: piece })).find(Boolean);
  }

  /** Until the ACK of its connect has come, a push is left for the server to send again. */
  private takePush(push: Packet): boolean {
    const { value } = this.session.snapshot;
    return value !== 'offline' && value !== 'connecting' && this.link.take(push);
  }

  /** Of the ACKs, only those of a connect and a disconnect are for the session. */
  private takeReply({ type, sequence, text }: Packet): boolean {
    const [request] = this.link.queue;
    if (request?.sequence !== sequence) return false;
    const isForgotten = type === REPLIES.stranger.type && text === REPLIES.stranger.text;
    if (isForgotten && this.session.snapshot.matches('online')) {
      this.unsent = this.link.queue.map(({ type, text, isPrivate, isDirect }) => ({
        type,
        text,
        isPrivate,
        isDirect,
      }));
      if (this.session.snapshot.matches({ online: 'public' })) this.deferred = [];
      this.link.part();
      this.event$.next({ type: 'forgotten' });
    } else this.link.order$.next({ type: 'ack', sequence });
    return type !== 'ack' || request.type === 'connect' || request.type === 'disconnect';
  }
}
