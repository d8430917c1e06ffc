import { ChatChecker, type ClientModel, type Said } from '../engines/rooms/invariants/index.js';
import type { ChatEvent } from '../engines/rooms/notes.js';
import type { Message } from './codec/index.js';

/** Adds that rooms hear of a member's going, and that a private message has one reader. */
export class JsonChecker extends ChatChecker<Message> {
  /** Then everybody goes, and nobody is told of the others. */
  private isShuttingDown = false;

  protected override asked(user: ClientModel, request: Message, events: ChatEvent[]): void {
    super.asked(user, request, events);
    if (request.type === 'disconnect') this.departs(user);
  }

  protected override answered(user: ClientModel, reply: Message, events: ChatEvent[]): void {
    super.answered(user, reply, events);
    const { type, fromServer, username: from, text } = reply;
    if (type === 'disconnect') this.deliveries.deliver(user.link, { from, text });
    else if (type === 'private' && fromServer) this.isShuttingDown = true;
  }

  protected override said(user: ClientModel, event: Said): void {
    super.said(user, event);
    // A client that was restarted may still have its old connection.
    const readers = new Set(this.names.othersIn(event.to ?? '', user).map(({ peer }) => peer));
    const detail = `a private message to ${event.to} goes to ${[...readers].join(' and ')}`;
    if (readers.size > 1) this.violate('one-reader', detail);
  }

  protected override closed(user: ClientModel): void {
    if (!this.isShuttingDown) this.departs(user);
    super.closed(user);
  }

  protected override stopped(): void {
    super.stopped();
    this.isShuttingDown = false;
  }

  private departs(user: ClientModel): void {
    for (const room of this.rooms.leaveAll(user)) {
      const notice = { from: user.name, text: `${user.name} has left ${room}` };
      for (const { link } of this.rooms.membersOf(room))
        this.deliveries.expect(link, notice, this.nowMs);
    }
  }
}
