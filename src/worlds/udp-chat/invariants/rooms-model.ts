import type { Alarm } from '../../engines/stop-and-wait/invariants/agenda.js';
import type { End } from '../../engines/stop-and-wait/invariants/end.js';
import type { PushChecker } from './push-checker.js';
import { SOMETIMES } from './sometimes.js';
import { TYPE } from './wire.js';

const INVITATION_MS = 60_000;
const CLOSE = { type: TYPE.close, text: 'fermer cette messagerie car il reste seule personne' };

/** A client, as the server must know it. */
export interface User {
  readonly link: string;
  readonly pushes: PushChecker;
  name: string;
  /** The addresses of those whom it means to invite, once it has chosen a mode. */
  wanted?: readonly string[] | undefined;
  /** The chat that it hosts, is invited to, or is in. */
  chat?: Chat | undefined;
}

interface Chat {
  readonly isDirect: boolean;
  /** It waits in the public room until the first invitee accepts. */
  host: User | undefined;
  readonly invitees: Map<User, Alarm>;
  readonly members: Set<User>;
}

export const isPrivate = (user: User): boolean => user.chat?.members.has(user) ?? false;
export const isInvited = (user: User): boolean => user.chat?.invitees.has(user) ?? false;

/** Who is in which room, and what each is to be told when that changes. */
export class RoomsModel {
  /** By address. */
  readonly users = new Map<string, User>();
  readonly chats = new Set<Chat>();

  constructor(readonly end: End) {}

  named(name: string): User | undefined {
    return [...this.users.values()].find((user) => user.name === name);
  }

  others(me: User): User[] {
    return [...this.users.values()].filter((user) => user !== me);
  }

  companyOf(me: User): User[] {
    const roomOf = (user: User): Chat | undefined => (isPrivate(user) ? user.chat : undefined);
    return this.others(me).filter((user) => roomOf(user) === roomOf(me));
  }

  found(host: User, invitees: readonly User[], isDirect: boolean): void {
    const chat: Chat = { isDirect, host, invitees: new Map(), members: new Set() };
    const text = `${host.name} vous invite messagerie`;
    this.chats.add(chat);
    host.chat = chat;
    for (const invitee of invitees) {
      invitee.chat = chat;
      invitee.wanted = undefined;
      invitee.pushes.owe({ type: TYPE.invite, isDirect, text, author: host.link });
      const lapse = this.end.after(INVITATION_MS, () => {
        this.end.saw(SOMETIMES.lapse);
        invitee.pushes.owe(CLOSE);
        this.leave(invitee);
      });
      chat.invitees.set(invitee, lapse);
    }
  }

  accept(invitee: User): void {
    const { chat } = invitee;
    if (!chat) return;
    const newcomers = chat.host ? [chat.host, invitee] : [invitee];
    chat.host = undefined;
    this.uninvite(chat, invitee);
    for (const user of newcomers) chat.members.add(user);
    if (chat.members.size === 3) this.end.saw(SOMETIMES.three);
    this.confirm(chat, newcomers);
  }

  /** It has connected again, and knows of no chat. */
  reconnect(user: User): void {
    if ((user.chat || user.wanted) && !this.end.isCurrent) this.end.loseTrack();
    if (user.chat) user.pushes.owe(CLOSE);
    user.wanted = undefined;
    this.leave(user);
  }

  /** It refuses, quits or is gone. */
  leave(user: User): void {
    const { chat } = user;
    if (!chat) return;
    user.chat = undefined;
    this.uninvite(chat, user);
    const wasMember = chat.members.delete(user);
    const goesOn = chat.host ? chat.host !== user && chat.invitees.size > 0 : chat.members.size > 1;
    if (!goesOn) this.close(chat);
    else if (wasMember) this.confirm(chat, []);
  }

  private uninvite({ invitees }: Chat, user: User): void {
    invitees.get(user)?.cancel();
    invitees.delete(user);
  }

  /** In a decentralised chat, every member hears anew who the others are and where. */
  private confirm({ isDirect, members }: Chat, newcomers: readonly User[]): void {
    for (const user of isDirect ? members : newcomers) {
      const others = isDirect ? [...members].filter((other) => other !== user) : [];
      const text = others.map(({ link, name }) => `${link} ${name}`).join('\r\n');
      user.pushes.owe({ type: TYPE.invitationValid, isDirect, text });
    }
  }

  private close(chat: Chat): void {
    this.chats.delete(chat);
    if (chat.members.size > 0) this.end.saw(SOMETIMES.closed);
    for (const user of [...chat.members, ...chat.invitees.keys(), chat.host]) {
      if (user?.chat !== chat) continue;
      user.chat = undefined;
      this.uninvite(chat, user);
      user.pushes.owe(CLOSE);
    }
  }
}
