import type { Actor } from 'xstate';
import type { Host } from '../../../actors/host.js';
import type { Address } from '../../../actors/network.js';
import { dial } from '../../../actors/sockets.js';
import { wire } from '../../../actors/wire.js';
import { serverOf } from '../../../worlds/config.js';
import {
  formatCtcp,
  parseCtcp,
  parseOffer,
  type DccOffer,
} from '../../../worlds/irc/codec/ctcp.js';
import { clientCodec } from '../../../worlds/irc/codec/index.js';
import {
  line,
  sourceOf,
  toWire,
  type Command,
  type IrcLine,
} from '../../../worlds/irc/codec/line.js';
import type { Note } from '../../../worlds/irc/notes.js';
import { MAX_USERNAME_BYTES } from '../../../worlds/irc/rules/index.js';
import type { Settings } from '../../../worlds/irc/settings.js';
import type { ProgramConfig } from '../../../worlds/world.js';
import { answering } from './ctcp.js';
import { Presence } from './presence.js';
import { client } from './session.js';

/** What the RFC lets every server expect of a nickname. */
const NICK_BYTES = 9;

export interface Listener {
  hear(line: IrcLine): void;
  /** `from` is the whole address of whoever makes it. */
  offered(offer: DccOffer, from: string): void;
  lost(reason: string): void;
}

/** What bots and people share: a connection, what it has shown, and the answers to CTCP. */
export class User {
  readonly presence = new Presence();
  readonly settings: Settings;
  /** Its end of the connection, which is where others can reach it. */
  local: Address | undefined;
  private actor: Actor<typeof client> | undefined;
  private readonly answer = answering();
  private farewell = '';

  constructor(
    readonly host: Host<Note>,
    private readonly config: ProgramConfig<Settings>,
    private readonly realname: string,
    private readonly listener: Listener,
  ) {
    this.settings = config.settings;
  }

  get isConnected(): boolean {
    return this.actor !== undefined;
  }

  /** Asks for the nickname, and then for it with digits at its end. */
  connect(nick: string): void {
    const { host, settings, realname } = this;
    const input = {
      password: settings.password && toWire(settings.password.reveal()),
      username: host.name.slice(-MAX_USERNAME_BYTES),
      realname,
      nickFor: (attempt: number): string => {
        const digits =
          attempt > 0 ? String(host.random.int(2, 10 ** Math.min(attempt, 6) - 1)) : '';
        return digits ? nick.slice(0, NICK_BYTES - digits.length) + digits : nick;
      },
      pingMs: settings.ping,
      hear: (heard: IrcLine) => this.hear(heard),
    };
    const lose = (reason: string): void => {
      this.actor = undefined;
      this.presence.clear();
      this.listener.lost(reason);
    };
    this.farewell = 'the connection ended';
    dial(
      host,
      serverOf(this.config),
      (connection) => {
        this.local = connection.local;
        this.actor = wire(host, connection, client, {
          input,
          codec: clientCodec,
          onEnd: () => lose(this.farewell),
        });
      },
      lose,
    );
  }

  send(type: Command, ...params: string[]): void {
    this.actor?.send({ type: 'say', line: line(type, ...params) });
  }

  ctcp(target: string, command: string, params?: string): void {
    this.send('PRIVMSG', target, formatCtcp(command, params));
  }

  quit(reason: string): void {
    this.actor?.send({ type: 'quit', line: line('QUIT', reason) });
  }

  private hear(heard: IrcLine): void {
    const { type, prefix = '', params } = heard;
    if (type === 'ERROR') this.farewell = params[0] ?? this.farewell;
    this.presence.hear(heard);
    this.listener.hear(heard);
    // A reply is a NOTICE, and so is never answered.
    const query = type === 'PRIVMSG' && prefix ? parseCtcp(params[1] ?? '') : undefined;
    if (!query) return;
    const { nick } = this.presence;
    const offer =
      query.command === 'DCC' &&
      this.presence.isMe(params[0] ?? '') &&
      parseOffer(query.params ?? '');
    if (offer) return this.listener.offered(offer, prefix);
    const reply = this.answer(query, { nick, realname: this.realname, unixMs: this.host.unixMs() });
    if (reply) this.send('NOTICE', sourceOf(prefix).nick, formatCtcp(reply.command, reply.params));
  }
}
