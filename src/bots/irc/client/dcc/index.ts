import {
  defaultIfEmpty,
  EMPTY,
  endWith,
  finalize,
  map,
  merge,
  mergeMap,
  scan,
  Subject,
  take,
  takeUntil,
  timer,
  type Observable,
} from 'rxjs';
import { attach } from '../../../../actors/attach.js';
import { Demultiplexer } from '../../../../actors/demultiplexer.js';
import type { Address, Connection } from '../../../../actors/network.js';
import { catchRefusal, ofType, silence } from '../../../../actors/operators.js';
import { connect, openListener } from '../../../../actors/sockets.js';
import { sha256Of } from '../../../../worlds/engines/sha256.js';
import {
  chatCodec,
  ctcpQuery,
  formatOffer,
  fromWire,
  receiverCodec,
  senderCodec,
  toWire,
  type DccOffer,
} from '../../../../worlds/irc/codec/index.js';
import { fold } from '../../../../worlds/irc/rules/index.js';
import type { BinaryFile } from '../../../../worlds/settings.js';
import type { Client } from '../index.js';
import { dccChat, IDLE_MS } from './chat.js';
import { Download } from './download.js';
import { dccReceive, dccSend, STALL_MS } from './transfer.js';

/** How long an offer stands. */
const OFFER_MS = 120_000;
const MAX_FILE_BYTES = 1024 ** 3;
/** The offers and connections that one client has open. */
export const MAX_OPEN = 8;

type Kind = DccOffer['kind'];

export type DccEvent =
  | { type: 'chatOpened'; nick: string }
  | { type: 'answered'; nick: string }
  | { type: 'text'; nick: string; text: string }
  | { type: 'ended'; kind: Kind; text: string };

/** How far a file has come. `label` names it and the other end. */
export type Progress =
  | { type: 'moved'; label: string; doneBytes: number; totalBytes: number }
  | { type: 'over'; label: string };

/** A client's direct connections. */
export class Dcc {
  readonly event$ = new Subject<DccEvent>();
  readonly progress$ = new Subject<Progress>();
  /** The way into each open chat, by the other's folded nickname. */
  readonly chats = new Demultiplexer<string, { type: 'say'; text: string }>();
  private open = 0;

  /** With `remarks` it chats by itself, and without them for a person. */
  constructor(
    private readonly client: Client,
    private readonly remarks?: readonly string[],
  ) {}

  offerChat(nick: string): void {
    const connection$ = this.offer(nick, (address) => ({ kind: 'CHAT', address }));
    this.run('CHAT', nick, connection$, (connection) => this.chat(connection, nick));
  }

  offerFile(nick: string, { name, bytes }: BinaryFile): void {
    const { host } = this.client;
    host.note({ type: 'offered', sha256: sha256Of(bytes) });
    const file = { kind: 'SEND', name: toWire(name), sizeBytes: bytes.length } as const;
    const connection$ = this.offer(nick, (address) => ({ ...file, address }));
    this.run('SEND', nick, connection$, (connection) => {
      const { heard$, done$, ended$ } = attach(host, connection, dccSend, {
        input: { bytes },
        codec: senderCodec,
      });
      const count$ = heard$.pipe(
        ofType('received'),
        map(({ totalBytes }) => totalBytes),
      );
      this.follow(`${name} to ${fromWire(nick)}`, bytes.length, count$, ended$);
      return done$.pipe(map((isWhole) => `${name} ${isWhole ? 'was sent' : 'was not sent whole'}`));
    });
  }

  /** Follows an offer. This is the only way that a client dials an address of a peer's choice. */
  accept(nick: string, offer: DccOffer): void {
    if (offer.kind === 'SEND' && offer.sizeBytes > MAX_FILE_BYTES)
      return this.end('SEND', `a file is at most ${MAX_FILE_BYTES} bytes`);
    this.run(offer.kind, nick, connect(this.client.host, offer.address), (connection) =>
      offer.kind === 'CHAT' ? this.chat(connection, nick) : this.receive(connection, nick, offer),
    );
  }

  /** Holds one of the open places until `use` has said how the connection ended. */
  private run(
    kind: Kind,
    nick: string,
    connection$: Observable<Connection>,
    use: (connection: Connection) => Observable<string>,
  ): void {
    if (this.open >= MAX_OPEN) return this.end(kind, `at most ${MAX_OPEN} are open at once`);
    this.open++;
    const result$ = connection$.pipe(
      mergeMap(use),
      defaultIfEmpty(`${nick} did not take the offer`),
      catchRefusal(String),
      finalize(() => this.open--),
    );
    this.client.host.subscribe(result$, (text) => this.end(kind, text));
  }

  private end(kind: Kind, text: string): void {
    this.event$.next({ type: 'ended', kind, text });
  }

  private follow(
    label: string,
    totalBytes: number,
    count$: Observable<number>,
    ended$: Observable<unknown>,
  ): void {
    const progress$ = count$.pipe(
      takeUntil(ended$),
      map((doneBytes): Progress => ({ type: 'moved', label, doneBytes, totalBytes })),
      endWith<Progress, Progress[]>({ type: 'over', label }),
    );
    this.client.host.subscribe(progress$, (progress) => this.progress$.next(progress));
  }

  /** Listens for one connection, and tells `nick` where. */
  private offer(nick: string, offerAt: (address: Address) => DccOffer): Observable<Connection> {
    const { host, local } = this.client;
    if (!local) return EMPTY;
    return openListener(host, { host: local.host, port: 0 }).pipe(
      mergeMap((listener) => {
        this.client.send(ctcpQuery(nick, 'DCC', formatOffer(offerAt(listener.address))));
        const expiry$ = timer(OFFER_MS, host.scheduler);
        return listener.connection$.pipe(
          takeUntil(expiry$),
          take(1),
          finalize(() => listener.close()),
        );
      }),
    );
  }

  private chat(connection: Connection, nick: string): Observable<string> {
    const { host } = this.client;
    const speaks = !this.remarks ? 'freely' : connection.dialled ? 'second' : 'first';
    const remark = host.random.pick(this.remarks ?? ['']);
    const running = attach(host, connection, dccChat, {
      input: { speaks, remark },
      codec: chatCodec,
    });
    const traffic$ = merge(running.heard$, running.emitted$);
    running.receive(
      this.chats.channel(fold(nick)),
      traffic$.pipe(silence(IDLE_MS[speaks], host.clock)),
    );
    this.event$.next({ type: 'chatOpened', nick });
    const event$ = traffic$.pipe(ofType('text', 'answered'));
    host.subscribe(event$, (event) => this.event$.next({ ...event, nick }));
    return running.ended$.pipe(map(() => 'the chat is over'));
  }

  private receive(
    connection: Connection,
    nick: string,
    { name, sizeBytes }: DccOffer & { kind: 'SEND' },
  ): Observable<string> {
    const { host } = this.client;
    const download = new Download(host.files, fromWire(name));
    const running = attach(host, connection, dccReceive, {
      input: { sizeBytes },
      codec: receiverCodec,
    });
    running.receive(running.heard$.pipe(silence(STALL_MS, host.clock)));
    host.subscribe(running.emitted$.pipe(ofType('write')), ({ bytes }) => download.write(bytes));
    const count$ = running.heard$.pipe(
      ofType('block'),
      scan((count, { bytes }) => count + bytes.length, 0),
    );
    this.follow(fromWire(`${name} from ${nick}`), sizeBytes, count$, running.ended$);
    return running.done$.pipe(
      defaultIfEmpty(false),
      map((isWhole) => download.close(isWhole)),
    );
  }
}
