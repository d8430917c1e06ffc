import type { Host } from '../../../actors/host.js';
import { formatAddress } from '../../../actors/network.js';
import { remember, rememberKey } from '../../../worlds/engines/recent.js';
import { formatCtcp, type DccOffer } from '../../../worlds/irc/codec/ctcp.js';
import {
  fromWire,
  lineFrom,
  sourceOf,
  toWire,
  type IrcLine,
} from '../../../worlds/irc/codec/line.js';
import type { Note } from '../../../worlds/irc/notes.js';
import { markOf } from '../../../worlds/irc/rules/modes.js';
import { fold } from '../../../worlds/irc/rules/names.js';
import type { Settings } from '../../../worlds/irc/settings.js';
import { narrate, type ConversationLine } from '../../../worlds/irc/view/narration.js';
import type { Scene } from '../../../worlds/scene.js';
import type { Controls, ProgramConfig } from '../../../worlds/world.js';
import type { Player } from '../../world-module.js';
import { Dcc, MAX_OPEN, type Chat, type ChatPlan } from '../client/dcc/index.js';
import { User } from '../client/index.js';
import { HELP, meant } from './commands.js';

const MAX_LINES = 500;
const MAX_LISTED = 100;
/** With the longest prefix and a usual channel name, a piece of this size is relayed whole. */
const PIECE = /.{1,350}(?![\x80-\xbf])|.{1,350}/gs;
const CHAT_IDLE_MS = 3_600_000;
/** What a person has no need to read. */
const UNSHOWN = new Set(['PONG', '002', '003', '004', '005', '366', '422']);

/** A small IRC client: one stream of lines, and one target that plain text goes to. */
class PlayerControls implements Controls {
  readonly help = HELP;
  private readonly user: User;
  private readonly dcc: Dcc;
  private readonly lines: ConversationLine[] = [];
  private readonly offers = new Map<string, DccOffer>();
  private readonly chats = new Map<string, Chat>();
  private target = '';
  private hasQuit = false;

  constructor(host: Host<Note>, config: ProgramConfig<Settings>) {
    this.user = new User(host, config, 'A botworlds player', {
      hear: (line) => this.hear(line),
      offered: (offer, from) => this.offered(offer, sourceOf(from).nick),
      lost: (reason) =>
        host.finish({
          ok: this.hasQuit,
          text: this.hasQuit ? 'left' : `lost the server: ${fromWire(reason)}`,
        }),
    });
    this.dcc = new Dcc(this.user, (text) => this.show({ text: `DCC: ${text}`, tone: 'info' }));
    this.user.connect(config.settings.nick ?? 'guest');
  }

  shutDown(reason = 'Leaving'): void {
    this.hasQuit = true;
    if (this.user.isConnected) this.user.quit(reason);
    else this.user.host.finish({ ok: true, text: 'left' });
  }

  press(key: string): void {
    const names = [...this.user.presence.rooms.values()].map(({ name }) => name);
    if (key !== 'left' && key !== 'right') return;
    const at = names.indexOf(this.target) + (key === 'right' ? 1 : -1);
    this.target = names.at(at % names.length) ?? this.target;
  }

  command(typed: string): string | undefined {
    const [, verb, rest = ''] = /^(?:\/(\w+) *)?(.*)$/s.exec(toWire(typed)) ?? [];
    if (verb?.toLowerCase() === 'quit') return void this.shutDown(rest || undefined);
    if (!this.user.presence.nick) return 'Not connected yet';
    return verb === undefined ? this.say(this.target, rest) : this.obey(verb.toLowerCase(), rest);
  }

  scene(): Scene {
    const { presence } = this.user;
    const room = presence.room(this.target);
    const title = [
      presence.nick || 'not connected',
      this.target && ` in ${this.target}`,
      room?.topic && `: ${room.topic}`,
    ];
    const names = [...(room?.members.values() ?? [])]
      .map(({ nick, status }) => markOf(status) + nick)
      .sort();
    return [
      { kind: 'conversation', title: fromWire(title.join('')), lines: this.lines },
      {
        kind: 'text',
        title: `${names.length} here`,
        lines: names.slice(0, MAX_LISTED).map((name) => [{ text: fromWire(name) }]),
      },
    ];
  }

  private obey(verb: string, rest: string): string | undefined {
    const { user, target } = this;
    const [, first = '', tail = ''] = /^([^ ]*) *(.*)$/s.exec(rest) ?? [];
    switch (verb) {
      case 'msg':
        return tail ? this.say(first, tail) : 'Usage: /msg nick text';
      case 'query':
        return first ? void (this.target = first) : 'Usage: /query nick';
      case 'me':
        return this.say(target, formatCtcp('ACTION', rest));
      case 'ctcp':
        return tail
          ? this.say(first, formatCtcp(tail.replace(/^\S+/, (query) => query.toUpperCase())))
          : 'Usage: /ctcp nick query';
      case 'dcc':
        return this.direct(first, tail);
      default: {
        const line = meant(`${verb} ${rest}`, target, (nick) => user.presence.isMe(nick));
        return line ? void user.send(line.type, ...line.params) : 'That is no command';
      }
    }
  }

  private say(target: string, text: string): string | undefined {
    if (!target) return 'Join a channel first: /join #name';
    const chat = this.chats.get(fold(target));
    if (target.startsWith('=') && chat?.getSnapshot().status !== 'active')
      return 'No such DCC chat';
    for (const piece of text.match(PIECE) ?? []) {
      if (chat) chat.send({ type: 'say', text: piece });
      else this.user.send('PRIVMSG', target, piece);
      this.showLine(lineFrom(this.user.presence.nick, 'PRIVMSG', target, piece));
    }
    return undefined;
  }

  private direct(verb: string, nick: string): string | undefined {
    const [offer, { file }] = [this.offers.get(fold(nick)), this.user.settings];
    if (verb === 'chat' && nick) return void this.dcc.offerChat(nick, this.chatWith(nick));
    if (verb === 'send' && nick)
      return file
        ? void this.dcc.offerFile(nick, file)
        : 'Start with --set file=PATH to send a file';
    if (verb !== 'accept' || !nick) return 'Usage: /dcc chat|send|accept nick';
    this.offers.delete(fold(nick));
    return offer
      ? void this.dcc.accept(offer, this.chatWith(nick))
      : `No offer from ${fromWire(nick)}`;
  }

  private chatWith(nick: string): ChatPlan {
    return {
      idleMs: CHAT_IDLE_MS,
      opened: (chat) => {
        rememberKey(this.chats, fold(`=${nick}`), chat, MAX_LISTED);
        this.target = `=${nick}`;
      },
      hear: (text) => this.show(narrate(lineFrom(`=${nick}`, 'PRIVMSG', '', text))),
    };
  }

  private offered(offer: DccOffer, nick: string): void {
    rememberKey(this.offers, fold(nick), offer, MAX_OPEN);
    const what = offer.kind === 'CHAT' ? 'a chat' : `${offer.name} (${offer.sizeBytes} bytes)`;
    const text = `${nick} offers ${what} at ${formatAddress(offer.address)}: /dcc accept ${nick}`;
    this.show({ text: fromWire(text), tone: 'accent' });
  }

  private hear(line: IrcLine): void {
    const { presence, settings } = this.user;
    const [first = '', second = ''] = line.params;
    if (line.type === '001') this.user.send('JOIN', toWire(settings.channels[0] ?? ''));
    if (line.type === 'JOIN' && presence.isMe(sourceOf(line.prefix).nick)) this.target = first;
    if (/^[#&]/.test(this.target) && !presence.room(this.target))
      this.target = [...presence.rooms.values()][0]?.name ?? '';
    if (!UNSHOWN.has(line.type) && !second.startsWith('\x01DCC ')) this.showLine(line);
  }

  /** Talk is marked with its target, unless that is the current one. */
  private showLine(line: IrcLine): void {
    const [said, [to = '']] = [narrate(line), line.params];
    if (said.from === undefined || fold(to) === fold(this.target)) return this.show(said);
    this.show({
      ...said,
      from: `${said.from} → ${fromWire(to)}`,
      tone: this.user.presence.isMe(to) ? 'accent' : 'dim',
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
