import type { Host } from '../../../actors/host.js';
import { formatAddress } from '../../../actors/network.js';
import {
  chatConsole,
  isQuit,
  withFile,
  type Answer,
} from '../../../worlds/engines/console/commands.js';
import { splitText, tooLong } from '../../../worlds/engines/console/text.js';
import { Transfers } from '../../../worlds/engines/console/transfers.js';
import { remember } from '../../../worlds/engines/recent.js';
import {
  format,
  formatCtcp,
  fromWire,
  line,
  lineFrom,
  MAX_LINE_BYTES,
  sourceOf,
  toWire,
  type DccOffer,
  type IrcLine,
} from '../../../worlds/irc/codec/index.js';
import type { Note } from '../../../worlds/irc/notes.js';
import {
  fold,
  markOf,
  MAX_CHANNEL_BYTES,
  MAX_HOST_BYTES,
  MAX_USERNAME_BYTES,
} from '../../../worlds/irc/rules/index.js';
import type { Settings } from '../../../worlds/irc/settings.js';
import { narrate, type ConversationLine } from '../../../worlds/irc/view/narration.js';
import type { Scene } from '../../../worlds/scene.js';
import { Secret, type BinaryFile } from '../../../worlds/settings.js';
import type { Controls, ProgramConfig } from '../../../worlds/world.js';
import { renamed } from '../../engines/namesakes.js';
import type { Player } from '../../world-module.js';
import { Dcc, MAX_OPEN, type DccEvent } from '../client/dcc/index.js';
import { Client } from '../client/index.js';
import { lineFor } from './commands.js';

const MAX_LINES = 500;
const MAX_LISTED = 100;
const MORE_HELP = '←/→ changes channel, and any other /command goes to the server';
/** What a person has no need to read. */
const UNSHOWN = new Set(['PING', 'PONG', '002', '003', '004', '005', '366', '422']);

/** A small IRC client: one stream of lines, and one target that plain text goes to. */
class PlayerControls implements Controls {
  readonly isChat = true;
  private readonly console = chatConsole(
    {
      'join CHANNEL [KEY]': (...words) => this.pass(`JOIN ${words.join(' ')}`),
      'msg NICK TEXT': (nick, text) => this.say(toWire(nick), text),
      'query NICK': (nick) => void (this.target = toWire(nick)),
      'me TEXT': (text) => this.say(this.target, text, (piece) => formatCtcp('ACTION', piece)),
      'ctcp NICK TEXT': (nick, text) => this.query(toWire(nick), text),
      'dcc send NICK [PATH]': (nick, path?: string) => this.offerFile(toWire(nick), path),
      'dcc chat NICK': (nick) => this.dcc.offerChat(toWire(nick)),
      'dcc accept NICK': (nick) => this.accept(toWire(nick)),
      'oper NAME [PASSWORD]': (name, password?: string) => this.oper(name, password),
      'quit [TEXT]': (reason?: string) => this.shutDown(reason && toWire(reason)),
    },
    { say: (text) => this.say(this.target, text), other: (typed) => this.pass(typed) },
  );
  readonly help = [...this.console.help, MORE_HELP];
  private readonly client: Client;
  private readonly dcc: Dcc;
  private readonly transfers: Transfers;
  private readonly lines: ConversationLine[] = [];
  private readonly offers: { nick: string; offer: DccOffer }[] = [];
  private readonly wantedNick: string;
  private question: { text: string; take(secret: string): Answer } | undefined;
  private target = '';
  private needsPassword = false;
  private hasQuit = false;

  constructor(host: Host<Note>, config: ProgramConfig<Settings>) {
    this.client = new Client(host, config, 'A botworlds player');
    this.dcc = new Dcc(this.client);
    this.transfers = new Transfers(host.clock);
    this.wantedNick = config.settings.nick ?? host.name;
    host.subscribe(this.client.line$, (heard) => this.hear(heard));
    host.subscribe(this.client.offer$, ({ offer, from }) =>
      this.offered(offer, sourceOf(from).nick),
    );
    host.subscribe(this.dcc.event$, (event) => this.seeDcc(event));
    host.subscribe(this.dcc.progress$, (progress) => {
      if (progress.type === 'over') this.transfers.end(progress.label);
      else this.transfers.update(progress.label, progress.doneBytes, progress.totalBytes);
    });
    this.connect();
  }

  shutDown(reason = 'Leaving'): void {
    this.hasQuit = true;
    if (this.client.isConnected) this.client.quit(reason);
    else this.client.host.finish({ ok: true, text: 'left' });
  }

  press(key: string): void {
    const names = this.client.presence.channelNames();
    if (key !== 'left' && key !== 'right') return;
    const at = names.indexOf(this.target) + (key === 'right' ? 1 : -1);
    this.target = names.at(at % names.length) ?? this.target;
  }

  secretAsked(): string | undefined {
    return this.question?.text;
  }

  command(typed: string): string | undefined {
    const { question } = this;
    if (question && !isQuit(typed)) {
      this.question = undefined;
      return question.take(typed) ?? undefined;
    }
    if (/^\/help$/i.test(typed)) return this.help.join('  ');
    if (!this.client.presence.nick && !isQuit(typed)) return 'Not connected yet';
    return this.console.command(typed);
  }

  scene(): Scene {
    const { presence } = this.client;
    const channel = presence.channel(this.target);
    const title = [
      presence.nick || 'not connected',
      this.target && ` in ${this.target}`,
      channel?.topic && `: ${channel.topic}`,
    ];
    const names = [...(channel?.members.values() ?? [])]
      .map(({ nick, status }) => markOf(status) + nick)
      .sort();
    return [
      { kind: 'conversation', title: fromWire(title.join('')), lines: this.lines },
      ...this.transfers.panels(),
      {
        kind: 'text',
        title: `${names.length} here`,
        lines: names.slice(0, MAX_LISTED).map((name) => [{ text: fromWire(name) }]),
      },
    ];
  }

  /** A server that wants a password says so and closes, and is then called again with one. */
  private connect(password?: Secret): void {
    const { host } = this.client;
    this.needsPassword = false;
    host.subscribe(this.client.connect(this.wantedNick, password), ({ reason }) => {
      const ok = this.hasQuit;
      if (ok || !this.needsPassword)
        return host.finish({ ok, text: ok ? 'left' : `lost the server: ${reason}` });
      const take = (secret: string): void => this.connect(new Secret(secret));
      this.question = { text: 'Password of the server', take };
    });
  }

  private oper(name: string, password: string | undefined): Answer {
    const take = (secret: string): Answer => this.send(line('OPER', toWire(name), toWire(secret)));
    if (password !== undefined) return take(password);
    this.question = { text: `Password of the operator ${name}`, take };
  }

  /** Sends a command as the server knows it. */
  private pass(typed: string): Answer {
    const { presence } = this.client;
    const message = lineFor(toWire(typed), this.target, (nick) => presence.isMe(nick));
    return message ? this.send(message) : 'That is no command';
  }

  private send(message: IrcLine): Answer {
    const room = MAX_LINE_BYTES - this.prefixBytes;
    return tooLong(format(message), room, ({ length }) => length) ?? this.client.send(message);
  }

  /** The most that a server puts before a line that it relays: `:nick!user@host `. */
  private get prefixBytes(): number {
    return this.client.presence.nick.length + MAX_USERNAME_BYTES + MAX_HOST_BYTES + 4;
  }

  /** A long text goes in pieces, each of which is relayed whole. `wrap` puts one in a CTCP message. */
  private say(target: string, text: string, wrap = (piece: string): string => piece): Answer {
    if (!target) return 'Join a channel first: /join #name';
    if (target.length > MAX_CHANNEL_BYTES) return 'That name is too long';
    const chat = target.startsWith('=') ? fold(target.slice(1)) : undefined;
    if (chat !== undefined && !this.dcc.chats.has(chat)) return 'No such DCC chat';
    const room = MAX_LINE_BYTES - this.prefixBytes - `PRIVMSG ${target} :${wrap('')}`.length;
    for (const piece of splitText(text, room).map((each) => wrap(toWire(each)))) {
      if (chat) this.dcc.chats.send(chat, { type: 'say', text: piece });
      else this.client.send(line('PRIVMSG', target, piece));
      this.showLine(lineFrom(this.client.presence.nick, 'PRIVMSG', target, piece));
    }
  }

  private query(nick: string, text: string): Answer {
    const query = formatCtcp(toWire(text.replace(/^\S+/, (word) => word.toUpperCase())));
    const refusal = this.send(line('PRIVMSG', nick, query));
    return refusal ?? this.showLine(lineFrom(this.client.presence.nick, 'PRIVMSG', nick, query));
  }

  private offerFile(nick: string, path: string | undefined): Answer {
    const { config } = this.client;
    const offer = (file: BinaryFile): void => {
      const text = `DCC: offering ${file.name} (${file.bytes.length} bytes) to ${fromWire(nick)}`;
      this.show({ text, tone: 'info' });
      this.dcc.offerFile(nick, file);
    };
    if (path !== undefined) return withFile(config, path, offer);
    return config.settings.file ? offer(config.settings.file) : 'usage: /dcc send NICK PATH';
  }

  /** Of several offers from one user, the newest. */
  private accept(nick: string): Answer {
    const at = this.offers.findLastIndex((each) => fold(each.nick) === fold(nick));
    const [made] = at < 0 ? [] : this.offers.splice(at, 1);
    return made ? this.dcc.accept(nick, made.offer) : `No offer from ${fromWire(nick)}`;
  }

  private seeDcc(event: DccEvent): void {
    if (event.type === 'chatOpened') this.target = `=${event.nick}`;
    else if (event.type === 'text')
      this.show(narrate(lineFrom(`=${event.nick}`, 'PRIVMSG', '', event.text)));
    else if (event.type === 'ended') this.show({ text: `DCC: ${event.text}`, tone: 'info' });
  }

  private offered(offer: DccOffer, nick: string): void {
    remember(this.offers, { nick, offer }, MAX_OPEN);
    const what = offer.kind === 'CHAT' ? 'a chat' : `${offer.name} (${offer.sizeBytes} bytes)`;
    const text = `${nick} offers ${what} at ${formatAddress(offer.address)}: /dcc accept ${nick}`;
    this.show({ text: fromWire(text), tone: 'accent' });
  }

  private hear(heard: IrcLine): void {
    const { presence, config } = this.client;
    const [first = '', second = ''] = heard.params;
    if (heard.type === '001') this.client.join(config.settings.channels.slice(0, 1).map(toWire));
    if (heard.type === '001' && first !== this.wantedNick)
      this.show({ text: renamed(this.wantedNick, fromWire(first)), tone: 'accent' });
    if (heard.type === '005') this.explainNick(heard);
    if (heard.type === '464' && !presence.nick) this.needsPassword = true;
    if (heard.type === 'JOIN' && presence.isMe(sourceOf(heard.prefix).nick)) this.target = first;
    if (/^[#&]/.test(this.target) && !presence.channel(this.target))
      this.target = presence.channelNames()[0] ?? '';
    if (!UNSHOWN.has(heard.type) && !second.startsWith('\x01DCC ')) this.showLine(heard);
  }

  /** A server names its longest nickname only once it has taken one. */
  private explainNick({ params }: IrcLine): void {
    const longest = Number(/ NICKLEN=(\d+)/.exec(params.join(' '))?.[1]);
    if (this.wantedNick.length > longest && !this.client.presence.isMe(this.wantedNick))
      this.show({ text: `This server allows ${longest} characters in a nickname`, tone: 'accent' });
  }

  /** A message is marked with its target, unless that is the current one. */
  private showLine(line: IrcLine): void {
    const [said, [to = '']] = [narrate(line), line.params];
    if (said.from === undefined || fold(to) === fold(this.target)) return this.show(said);
    this.show({
      ...said,
      from: `${said.from} → ${fromWire(to)}`,
      tone: this.client.presence.isMe(to) ? 'accent' : 'dim',
    });
  }

  private show(said: ConversationLine): void {
    remember(this.lines, said, MAX_LINES);
  }
}

export const player: Player<Settings, Note> = {
  scenario: 'irc-lobby',
  start: (host, config) => new PlayerControls(host, config),
};
