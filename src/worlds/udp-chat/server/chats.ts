import { NO_LIMITS, Rooms } from '../../engines/rooms/rooms.js';
import type { Content } from '../codec/index.js';
import { CLOSE, formatRoster, REPLIES } from '../codec/texts.js';
import { PRIVATE, PUBLIC } from '../notes.js';
import { MAX_CHATS } from '../rules.js';
import type { ClientRecord } from './client-record.js';

interface Chat {
  readonly room: string;
  readonly isDirect: boolean;
  /** Until the first invitee accepts, the host waits in the public room. */
  host: ClientRecord | undefined;
  /** Those who have yet to answer. */
  readonly invitees: Set<ClientRecord>;
}

/** The public room and the private chats. Everybody is in exactly one of them. */
export class Chats {
  private readonly rooms = new Rooms<ClientRecord>({ ...NO_LIMITS, lasting: false });
  private readonly open = new Set<Chat>();
  /** The chat that somebody is in, hosts, or is invited to. */
  private readonly chatOf = new Map<ClientRecord, Chat>();
  private founded = 0;

  roomOf(member: ClientRecord): string | undefined {
    const [room] = this.rooms.roomsOf(member);
    return room;
  }

  companyOf(member: ClientRecord): ClientRecord[] {
    return this.rooms.othersIn(this.roomOf(member) ?? '', member);
  }

  hasChat(member: ClientRecord): boolean {
    return this.chatOf.has(member);
  }

  isFree(member: ClientRecord): boolean {
    return this.roomOf(member) === PUBLIC && !this.hasChat(member);
  }

  isDirect(member: ClientRecord): boolean {
    return this.chatOf.get(member)?.isDirect ?? false;
  }

  move(member: ClientRecord, to: string | undefined): void {
    if (this.roomOf(member) === to) return;
    for (const room of this.rooms.leaveAll(member)) member.note$.next({ type: 'left', room });
    if (to === undefined) return;
    this.rooms.join(to, member);
    member.note$.next({ type: 'joined', room: to });
  }

  /** An ACK if a chat can be founded with these invitees, or else the error. */
  answerChoice(host: ClientRecord, wanted: readonly ClientRecord[]): Content {
    if (this.open.size >= MAX_CHATS) return REPLIES.full;
    return this.invitable(host, wanted).length > 0 ? REPLIES.ack : REPLIES.nobodyFree;
  }

  found(host: ClientRecord, wanted: readonly ClientRecord[], isDirect: boolean): void {
    const invitees = new Set(this.invitable(host, wanted));
    const chat = { room: `${PRIVATE} ${++this.founded}`, isDirect, host, invitees };
    const text = `${host.name} vous invite messagerie`;
    this.open.add(chat);
    this.chatOf.set(host, chat);
    for (const invitee of invitees) {
      this.chatOf.set(invitee, chat);
      invitee.push({ type: 'invite', isDirect, text, author: host.id });
      invitee.change$.next({ type: 'invited' });
    }
  }

  accept(invitee: ClientRecord): void {
    const chat = this.chatOf.get(invitee);
    if (!chat) return;
    const newcomers = chat.host ? [chat.host, invitee] : [invitee];
    chat.host?.change$.next({ type: 'opened' });
    chat.host = undefined;
    chat.invitees.delete(invitee);
    for (const member of newcomers) this.move(member, chat.room);
    this.confirm(chat, newcomers);
  }

  /** Somebody refuses, quits or disconnects. A chat that is left with one person is closed. */
  leave(member: ClientRecord, to: typeof PUBLIC | undefined): void {
    const chat = this.chatOf.get(member);
    this.chatOf.delete(member);
    this.move(member, to);
    if (!chat) return;
    const wasInvitee = chat.invitees.delete(member);
    const goesOn = chat.host
      ? chat.host !== member && chat.invitees.size > 0
      : this.rooms.membersOf(chat.room).size > 1;
    if (!goesOn) this.close(chat);
    else if (!wasInvitee) this.confirm(chat, []);
  }

  private invitable(host: ClientRecord, wanted: readonly ClientRecord[]): ClientRecord[] {
    return wanted.filter((invitee) => this.isFree(invitee) && invitee.hasRoomFor(host.id));
  }

  /** In a decentralised chat, every member hears anew who the others are and where. */
  private confirm({ room, isDirect }: Chat, newcomers: readonly ClientRecord[]): void {
    for (const member of isDirect ? this.rooms.membersOf(room) : newcomers) {
      const text = isDirect ? formatRoster(this.companyOf(member)) : '';
      member.push({ type: 'invitationValid', isDirect, text });
    }
  }

  private close(chat: Chat): void {
    this.open.delete(chat);
    const members = [...this.rooms.membersOf(chat.room)];
    for (const member of members) member.push({ type: 'count' });
    for (const member of [...members, ...chat.invitees, ...(chat.host ? [chat.host] : [])]) {
      if (!this.chatOf.delete(member)) continue;
      this.move(member, PUBLIC);
      member.push(CLOSE);
      member.change$.next({ type: 'closed' });
    }
  }
}
