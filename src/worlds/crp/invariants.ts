import { ChatChecker, type ClientModel } from '../engines/rooms/invariants/index.js';
import type { ChatEvent } from '../engines/rooms/notes.js';
import { Rooms } from '../engines/rooms/rooms.js';
import { messageOf, type Message } from './codec/index.js';

/** Adds passwords, one sign-in an account, consent to a session, and word of its end. */
export class CrpChecker extends ChatChecker<Message> {
  protected override readonly guarantees = { lasting: false, echoes: false };
  private readonly passwords = new Map<string, string>();
  /** For each invited name, the inviters. */
  private readonly invitations = new Rooms<ClientModel>();
  private request = messageOf('malformed');
  /** The two users of an invitation that the last request accepted. */
  private consenting: readonly ClientModel[] = [];

  protected override asked(user: ClientModel, request: Message, events: ChatEvent[]): void {
    const { type, status, session, source, target } = request;
    this.request = request;
    this.consenting = [];
    if (type === 'CLOSE' && events.length > 0) this.hangUp(session, user);
    if (type === 'RSP' && target === user.name && ['Accepted', 'Refused'].includes(status)) {
      const inviter = [...this.invitations.membersOf(target)].find(({ name }) => name === source);
      if (inviter) this.invitations.leave(target, inviter);
      if (inviter && status === 'Accepted') this.consenting = [inviter, user];
    }
    if (type === 'INVT' && events.length > 0) {
      if (this.invitations.has(target, user)) return;
      if (this.names.othersIn(target, user).length > 0) this.invitations.join(target, user);
    }
    super.asked(user, request, events);
  }

  protected override answered(user: ClientModel, reply: Message, events: ChatEvent[]): void {
    const { type, status, session } = reply;
    const { user: name, password } = this.request;
    if (type === 'REG' && status === 'Successful') {
      if (this.passwords.has(name)) this.violate('password', `${name} was registered twice`);
      this.passwords.set(name, password);
    } else if (type === 'SIGN' && status === 'Successful') {
      if (this.passwords.get(name) !== password) {
        this.violate('password', `${user.link} signed in as ${name} with a wrong password`);
      }
      if (this.names.exists(name)) this.violate('one-sign-in', `${name} is signed in twice`);
    } else if (type === 'RSP' && session) {
      const pair = [user, ...this.rooms.membersOf(session)];
      const detail = `${user.link} was put in ${session} without an accepted invitation`;
      if (pair.some((one) => !this.consenting.includes(one))) this.violate('consent', detail);
    } else if (type === 'RSP' && status === 'Failed' && reply.source === user.name) {
      // An invitation that a limit refused is not passed on.
      for (const { link } of this.names.membersOf(reply.target))
        this.deliveries.excuse(link, user.name);
      this.invitations.leave(reply.target, user);
    } else if (type === 'CLOSE') {
      this.deliveries.deliver(user.link, { from: session, text: 'CLOSE' });
    }
    super.answered(user, reply, events);
  }

  protected override closed(user: ClientModel): void {
    for (const session of this.rooms.roomsOf(user)) this.hangUp(session, user);
    this.invitations.close(user.name);
    this.invitations.leaveAll(user);
    super.closed(user);
  }

  protected override stopped(): void {
    super.stopped();
    this.passwords.clear();
  }

  private hangUp(session: string, user: ClientModel): void {
    for (const { link } of this.rooms.othersIn(session, user)) {
      this.deliveries.expect(link, { from: session, text: 'CLOSE' }, this.nowMs);
    }
  }
}
