import { rememberKey } from '../../../worlds/engines/recent.js';
import { sourceOf, type IrcLine } from '../../../worlds/irc/codec/line.js';
import { parseChanges, toggle } from '../../../worlds/irc/rules/modes.js';
import { fold, isSame } from '../../../worlds/irc/rules/names.js';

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
  readonly rooms = new Map<string, Channel>();

  room(name: string): Channel | undefined {
    return this.rooms.get(fold(name));
  }

  isMe(nick: string): boolean {
    return isSame(nick, this.nick);
  }

  isChanop({ members }: Channel): boolean {
    return members.get(fold(this.nick))?.status.has('o') ?? false;
  }

  othersIn({ members }: Channel): Member[] {
    return [...members.values()].filter(({ nick }) => !this.isMe(nick));
  }

  clear(): void {
    this.nick = '';
    this.rooms.clear();
  }

  hear({ type, prefix, params }: IrcLine): void {
    const { nick } = sourceOf(prefix);
    const [first = '', second = ''] = params;
    if (type === '001') this.nick = first;
    else if (type === 'JOIN') this.join(nick, first);
    else if (type === 'PART') this.part(nick, first);
    else if (type === 'KICK') this.part(second, first);
    else if (type === 'QUIT')
      for (const { members } of this.rooms.values()) members.delete(fold(nick));
    else if (type === 'NICK') this.rename(nick, first);
    else if (type === 'MODE') this.changeStatus(this.room(first), params.slice(1));
    else if (type === '353') this.list(this.room(params.at(-2) ?? ''), params.at(-1) ?? '');
    else if (type === 'TOPIC' || type === '332') {
      const room = this.room(params.at(-2) ?? '');
      if (room) room.topic = params.at(-1);
    }
  }

  private join(nick: string, name: string): void {
    if (this.isMe(nick))
      rememberKey(this.rooms, fold(name), { name, members: new Map() }, MAX_CHANNELS);
    addMember(this.room(name), nick, new Set());
  }

  private part(nick: string, name: string): void {
    if (this.isMe(nick)) this.rooms.delete(fold(name));
    else this.room(name)?.members.delete(fold(nick));
  }

  private rename(before: string, nick: string): void {
    if (this.isMe(before)) this.nick = nick;
    for (const room of this.rooms.values()) {
      const member = room.members.get(fold(before));
      room.members.delete(fold(before));
      if (member) addMember(room, nick, member.status);
    }
  }

  private changeStatus(room: Channel | undefined, words: readonly string[]): void {
    for (const change of parseChanges(words)) {
      const member = room?.members.get(fold(change.param ?? ''));
      if (member && 'ov'.includes(change.letter)) toggle(member.status, change);
    }
  }

  private list(room: Channel | undefined, names: string): void {
    for (const [, marks = '', nick = ''] of names.matchAll(/([~&@%+]*)([^ ]+)/g)) {
      addMember(room, nick, new Set(/[~&@]/.test(marks) ? 'o' : marks ? 'v' : ''));
    }
  }
}

function addMember(room: Channel | undefined, nick: string, status: Set<string>): void {
  if (room) rememberKey(room.members, fold(nick), { nick, status }, MAX_MEMBERS);
}
