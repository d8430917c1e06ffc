import type { Host } from '../../../actors/host.js';
import { formatAddress } from '../../../actors/network.js';
import { remember, rememberKey } from '../../../worlds/engines/recent.js';
import {
  formatCtcp,
  fromWire,
  line,
  lineFrom,
  sourceOf,
  toWire,
  type DccOffer,
  type IrcLine,
} from '../../../worlds/irc/codec/index.js';
import type { Note } from '../../../worlds/irc/notes.js';
import { fold, markOf } from '../../../worlds/irc/rules/index.js';
import type { Settings } from '../../../worlds/irc/settings.js';
import { narrate, type ConversationLine } from '../../../worlds/irc/view/narration.js';
import type { Scene } from '../../../worlds/scene.js';
import type { Controls, ProgramConfig } from '../../../worlds/world.js';
import type { Player } from '../../world-module.js';
import { Dcc, MAX_OPEN, type DccEvent } from '../client/dcc/index.js';
import { Client } from '../client/index.js';
import { HELP, lineFor } from './commands.js';

const MAX_LINES = 500;
const MAX_LISTED = 100;
/** With the longest prefix and a usual channel name, a piece of this size is relayed whole. */
const PIECE = /.{1,350}(?![\x80-\xbf])|.{1,350}/gs;
/** What a person has no need to read. */
const UNSHOWN = new Set(['PING', 'PONG', '002', '003', '004', '005', '366', '422']);

/** A small IRC client: one stream of lines, and one target that plain text goes to. */
class PlayerControls implements Controls {
  readonly help = HELP;
  private readonly client: Client;
  private readonly dcc: Dcc;
  private readonly lines: ConversationLine[] = [];
  private readonly offers = new Map<string, DccOffer>();
  private target = '';
  private hasQuit = false;

  constructor(host: Host<Note>, config: ProgramConfig<Settings>) {
    this.client = new Client(host, config, 'A botworlds player');
    this.dcc = new Dcc(this.client);
    host.subscribe(this.client.line$, (heard) => this.hear(heard));
    host.subscribe(this.client.offer$, ({ offer, from }) =>
      this.offered(offer, sourceOf(from).nick),
    );
    host.subscribe(this.dcc.event$, (event) => this.seeDcc(event));
    host.subscribe(this.client.connect(config.settings.nick ?? 'guest'), ({ reason }) => {
      const ok = this.hasQuit;
      host.finish({ ok, text: ok ? 'left' : `lost the server: ${reason}` });
    });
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

  command(typed: string): string | undefined {
    const [, verb, rest = ''] = /^(?:\/(\w+) *)?(.*)$/s.exec(toWire(typed)) ?? [];
    if (verb?.toLowerCase() === 'quit') return void this.shutDown(rest || undefined);
    if (!this.client.presence.nick) return 'Not connected yet';
    return verb === undefined ? this.say(this.target, rest) : this.run(verb.toLowerCase(), rest);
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
      {
        kind: 'text',
        title: `${names.length} here`,
        lines: names.slice(0, MAX_LISTED).map((name) => [{ text: fromWire(name) }]),
      },
    ];
  }

  private run(verb: string, rest: string): string | undefined {
    const { client, target } = this;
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
        return this.runDcc(first, tail);
      default: {
        const message = lineFor(`${verb} ${rest}`, target, (nick) => client.presence.isMe(nick));
        return message ? void client.send(message) : 'That is no command';
      }
    }
  }

  private say(target: string, text: string): string | undefined {
    if (!target) return 'Join a channel first: /join #name';
    const chat = target.startsWith('=') ? fold(target.slice(1)) : undefined;
    if (chat !== undefined && !this.dcc.chats.has(chat)) return 'No such DCC chat';
    for (const piece of text.match(PIECE) ?? []) {
      if (chat) this.dcc.chats.send(chat, { type: 'say', text: piece });
      else this.client.send(line('PRIVMSG', target, piece));
      this.showLine(lineFrom(this.client.presence.nick, 'PRIVMSG', target, piece));
    }
    return undefined;
  }

  private runDcc(verb: string, nick: string): string | undefined {
    const [offer, { file }] = [this.offers.get(fold(nick)), this.client.config.settings];
    if (verb === 'chat' && nick) return void this.dcc.offerChat(nick);
    if (verb === 'send' && nick)
      return file
        ? void this.dcc.offerFile(nick, file)
        : 'Start with --set file=PATH to send a file';
    if (verb !== 'accept' || !nick) return 'Usage: /dcc chat|send|accept nick';
    this.offers.delete(fold(nick));
    return offer ? void this.dcc.accept(nick, offer) : `No offer from ${fromWire(nick)}`;
  }

  private seeDcc(event: DccEvent): void {
    if (event.type === 'chatOpened') this.target = `=${event.nick}`;
    else if (event.type === 'text')
      this.show(narrate(lineFrom(`=${event.nick}`, 'PRIVMSG', '', event.text)));
    else if (event.type === 'ended') this.show({ text: `DCC: ${event.text}`, tone: 'info' });
  }

  private offered(offer: DccOffer, nick: string): void {
    rememberKey(this.offers, fold(nick), offer, MAX_OPEN);
    const what = offer.kind === 'CHAT' ? 'a chat' : `${offer.name} (${offer.sizeBytes} bytes)`;
    const text = `${nick} offers ${what} at ${formatAddress(offer.address)}: /dcc accept ${nick}`;
    this.show({ text: fromWire(text), tone: 'accent' });
  }

  private hear(heard: IrcLine): void {
    const { presence, config } = this.client;
    const [first = '', second = ''] = heard.params;
    if (heard.type === '001') this.client.join(config.settings.channels.slice(0, 1).map(toWire));
    if (heard.type === 'JOIN' && presence.isMe(sourceOf(heard.prefix).nick)) this.target = first;
    if (/^[#&]/.test(this.target) && !presence.channel(this.target))
      this.target = presence.channelNames()[0] ?? '';
    if (!UNSHOWN.has(heard.type) && !second.startsWith('\x01DCC ')) this.showLine(heard);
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
