import { rememberKey } from '../../../worlds/engines/recent.js';
import { sourceOf, type IrcLine } from '../../../worlds/irc/codec/index.js';
import { fold, isSame, parseChanges, toggle } from '../../../worlds/irc/rules/index.js';

const MAX_CHANNELS = 100;
const MAX_MEMBERS = 20_000;

export interface Member {
  readonly nick: string;
  readonly status: Set<string>;
}

export interface Channel {
  readonly name: string;
  /** By folded nickname. */
  readonly members: Map<string, Member>;
  topic?: string;
}

/** What a client knows from its server's lines: its own name, its channels and who is on them. */
export class Presence {
  /** Empty until the server has welcomed it. */
  nick = '';
  readonly channels = new Map<string, Channel>();

  channel(name: string): Channel | undefined {
    return this.channels.get(fold(name));
  }

  isMe(nick: string): boolean {
    return isSame(nick, this.nick);
  }

  isChanop({ members }: Channel): boolean {
    return members.get(fold(this.nick))?.status.has('o') ?? false;
  }

  channelNames(): string[] {
    return [...this.channels.values()].map(({ name }) => name);
  }

  /** Those whom it shares a channel with, once for each channel. */
  others(): string[] {
    const members = [...this.channels.values()].flatMap(({ members }) => [...members.values()]);
    return members.map(({ nick }) => nick).filter((nick) => !this.isMe(nick));
  }

  clear(): void {
    this.nick = '';
    this.channels.clear();
  }

  hear({ type, prefix, params }: IrcLine): void {
    const { nick } = sourceOf(prefix);
    const [first = '', second = ''] = params;
    if (type === '001') this.nick = first;
    else if (type === 'JOIN') this.join(nick, first);
    else if (type === 'PART') this.part(nick, first);
    else if (type === 'KICK') this.part(second, first);
    else if (type === 'QUIT')
      for (const { members } of this.channels.values()) members.delete(fold(nick));
    else if (type === 'NICK') this.rename(nick, first);
    else if (type === 'MODE') this.changeStatus(this.channel(first), params.slice(1));
    else if (type === '353') this.list(this.channel(params.at(-2) ?? ''), params.at(-1) ?? '');
    else if (type === 'TOPIC' || type === '332') {
      const channel = this.channel(params.at(-2) ?? '');
      if (channel) channel.topic = params.at(-1);
    }
  }

  private join(nick: string, name: string): void {
    if (this.isMe(nick))
      rememberKey(this.channels, fold(name), { name, members: new Map() }, MAX_CHANNELS);
    addMember(this.channel(name), nick, new Set());
  }

  private part(nick: string, name: string): void {
    if (this.isMe(nick)) this.channels.delete(fold(name));
    else this.channel(name)?.members.delete(fold(nick));
  }

  private rename(before: string, nick: string): void {
    if (this.isMe(before)) this.nick = nick;
    for (const channel of this.channels.values()) {
      const member = channel.members.get(fold(before));
      channel.members.delete(fold(before));
      if (member) addMember(channel, nick, member.status);
    }
  }

  private changeStatus(channel: Channel | undefined, words: readonly string[]): void {
    for (const change of parseChanges(words)) {
      const member = channel?.members.get(fold(change.param ?? ''));
      if (member && 'ov'.includes(change.letter)) toggle(member.status, change);
    }
  }

  private list(channel: Channel | undefined, names: string): void {
    for (const [, marks = '', nick = ''] of names.matchAll(/([~&@%+]*)([^ ]+)/g)) {
      addMember(channel, nick, new Set(/[~&@]/.test(marks) ? 'o' : marks ? 'v' : ''));
    }
  }
}

function addMember(channel: Channel | undefined, nick: string, status: Set<string>): void {
  if (channel) rememberKey(channel.members, fold(nick), { nick, status }, MAX_MEMBERS);
}
