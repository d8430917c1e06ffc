import { NO_LIMITS, Rooms } from '../engines/rooms/rooms.js';
import type { Attendee } from './attendee.js';
import type { Content } from './codec.js';
import { MAX_CHATS, PRIVATE, PUBLIC } from './rules.js';
import { CLOSE, REPLIES, formatRoster } from './texts.js';

interface Chat {
  readonly room: string;
  readonly isDirect: boolean;
  /** Until the first guest accepts, the host waits in the public room. */
  host: Attendee | undefined;
  /** Those who have yet to answer. */
  readonly guests: Set<Attendee>;
}

/** The public room and the private chats. Everybody is in exactly one of them. */
export class Chats {
  private readonly rooms = new Rooms<Attendee>({ ...NO_LIMITS, lasting: false });
  private readonly open = new Set<Chat>();
  /** The chat that somebody is in, hosts, or is invited to. */
  private readonly ties = new Map<Attendee, Chat>();
  private founded = 0;

  roomOf(member: Attendee): string | undefined {
    const [room] = this.rooms.roomsOf(member);
    return room;
  }

  companyOf(member: Attendee): Attendee[] {
    return this.rooms.othersIn(this.roomOf(member) ?? '', member);
  }

  isFree(member: Attendee): boolean {
    return this.roomOf(member) === PUBLIC && !this.ties.has(member);
  }

  isDirect(member: Attendee): boolean {
    return this.ties.get(member)?.isDirect ?? false;
  }

  move(member: Attendee, to: string | undefined): void {
    if (this.roomOf(member) === to) return;
    for (const room of this.rooms.leaveAll(member)) member.note({ type: 'left', room });
    if (to === undefined) return;
    this.rooms.join(to, member);
    member.note({ type: 'joined', room: to });
  }

  /** Why no chat can be founded with these guests, if none can. */
  objection(wanted: readonly Attendee[]): Content | undefined {
    if (this.open.size >= MAX_CHATS) return REPLIES.full;
    return wanted.some((guest) => this.isFree(guest)) ? undefined : REPLIES.nobodyFree;
  }

  found(host: Attendee, wanted: readonly Attendee[], isDirect: boolean): void {
    const guests = new Set(wanted.filter((guest) => this.isFree(guest)));
    const chat = { room: `${PRIVATE} ${++this.founded}`, isDirect, host, guests };
    this.open.add(chat);
    this.ties.set(host, chat);
    for (const guest of guests) {
      this.ties.set(guest, chat);
      guest.push({ type: 'invite', isDirect, text: `${host.name} vous invite messagerie` });
      guest.actor.send({ type: 'invited' });
    }
  }

  accept(guest: Attendee): void {
    const chat = this.ties.get(guest);
    if (!chat) return;
    const newcomers = chat.host ? [chat.host, guest] : [guest];
    chat.host?.actor.send({ type: 'opened' });
    chat.host = undefined;
    chat.guests.delete(guest);
    for (const member of newcomers) this.move(member, chat.room);
    this.confirm(chat, newcomers);
  }

  /** Somebody refuses, quits or disconnects. A chat that is left with one person is closed. */
  leave(member: Attendee, to: typeof PUBLIC | undefined): void {
    const chat = this.ties.get(member);
    this.ties.delete(member);
    this.move(member, to);
    if (!chat) return;
    const wasGuest = chat.guests.delete(member);
    const goesOn = chat.host
      ? chat.host !== member && chat.guests.size > 0
      : this.rooms.membersOf(chat.room).size > 1;
    if (!goesOn) this.close(chat);
    else if (!wasGuest) this.confirm(chat, []);
  }

  /** In a decentralised chat, every member hears anew who the others are and where. */
  private confirm({ room, isDirect }: Chat, newcomers: readonly Attendee[]): void {
    for (const member of isDirect ? this.rooms.membersOf(room) : newcomers) {
      const text = isDirect ? formatRoster(this.companyOf(member)) : '';
      member.push({ type: 'invitationValid', isDirect, text });
    }
  }

  private close(chat: Chat): void {
    this.open.delete(chat);
    const members = [...this.rooms.membersOf(chat.room)];
    for (const member of members) member.push({ type: 'count' });
    for (const member of [...members, ...chat.guests, ...(chat.host ? [chat.host] : [])]) {
      if (!this.ties.delete(member)) continue;
      this.move(member, PUBLIC);
      member.push(CLOSE);
      member.actor.send({ type: 'closed' });
    }
  }
}
