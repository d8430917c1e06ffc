import { filter, finalize, map, mergeMap, Subject, type Observable } from 'rxjs';
import { attach } from '../../../actors/attach.js';
import type { Host } from '../../../actors/host.js';
import type { Address } from '../../../actors/network.js';
import { catchRefusal, silence } from '../../../actors/operators.js';
import { connect } from '../../../actors/sockets.js';
import { serverOf } from '../../../worlds/config.js';
import {
  clientCodec as codec,
  formatCtcp,
  fromWire,
  isLine,
  line,
  parseCtcp,
  parseOffer,
  sourceOf,
  type DccOffer,
  type IrcLine,
} from '../../../worlds/irc/codec/index.js';
import type { Note } from '../../../worlds/irc/notes.js';
import { MAX_USERNAME_BYTES } from '../../../worlds/irc/rules/index.js';
import type { Settings } from '../../../worlds/irc/settings.js';
import type { ProgramConfig } from '../../../worlds/world.js';
import { answering } from './ctcp.js';
import { Presence } from './presence.js';
import { session, type Order } from './session.js';

/** What bots and people share: a connection, what it has shown, and the answers to CTCP. */
export class Client {
  readonly presence = new Presence();
  /** The server's lines, each after `presence` has taken it in. */
  readonly line$ = new Subject<IrcLine>();
  /** `from` is the whole address of whoever makes the offer. */
  readonly offer$ = new Subject<{ offer: DccOffer; from: string }>();
  /** Its end of the latest connection, which is where others can reach it. */
  local: Address | undefined;
  private readonly order$ = new Subject<Order>();
  private readonly answer = answering();

  constructor(
    readonly host: Host<Note>,
    readonly config: ProgramConfig<Settings>,
    private readonly realname: string,
  ) {}

  get isConnected(): boolean {
    return this.order$.observed;
  }

  /** One connection, which lasts no longer than the subscription. It tells why it ended. */
  connect(
    nick: string,
    password = this.config.settings.password,
  ): Observable<{ type: 'lost'; reason: string }> {
    const { host, config, realname } = this;
    const { ping: pingMs } = config.settings;
    const username = host.name.slice(-MAX_USERNAME_BYTES);
    const input = { password, nick, username, realname, pingMs, random: host.random };
    return connect(host, serverOf(config)).pipe(
      mergeMap((connection) => {
        this.local = connection.local;
        const running = attach(host, connection, session, { input, codec });
        const line$ = running.heard$.pipe(filter(isLine));
        // It waits longer than the server, which therefore does the pinging on a sound connection.
        running.receive(this.order$, line$.pipe(silence(2 * pingMs, host.clock)));
        host.subscribe(line$, (heard) => this.hear(heard));
        return running.done$.pipe(finalize(() => running.stop()));
      }),
      finalize(() => this.presence.clear()),
      catchRefusal(String),
      map((reason) => ({ type: 'lost', reason: fromWire(reason) })),
    );
  }

  send(message: IrcLine): void {
    this.order$.next({ type: 'say', line: message });
  }

  /** Joins those of the channels that it is not on. */
  join(names: string[]): void {
    const missing = names.filter((name) => !this.presence.channel(name));
    if (missing.length > 0) this.send(line('JOIN', missing.join(',')));
  }

  quit(reason: string): void {
    this.order$.next({ type: 'quit', line: line('QUIT', reason) });
  }

  private hear(heard: IrcLine): void {
    const { presence, realname, host } = this;
    const { type, prefix } = heard;
    const [target = '', text = ''] = heard.params;
    presence.hear(heard);
    this.line$.next(heard);
    // A reply is a NOTICE, and so is never answered.
    const query = type === 'PRIVMSG' && parseCtcp(text);
    if (!query || !prefix) return;
    const offer =
      query.command === 'DCC' && presence.isMe(target) && parseOffer(query.params ?? '');
    if (offer) return this.offer$.next({ offer, from: prefix });
    const reply = this.answer(query, { nick: presence.nick, realname, unixMs: host.unixMs() });
    if (reply)
      this.send(line('NOTICE', sourceOf(prefix).nick, formatCtcp(reply.command, reply.params)));
  }
}
