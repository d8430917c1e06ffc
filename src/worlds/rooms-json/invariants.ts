import { ChatChecker, type ClientModel } from '../engines/rooms/invariants/index.js';
import type { ChatEvent } from '../engines/rooms/notes.js';
import type { RunInfo, Violate } from '../world.js';
import type { Message } from './codec/index.js';
import { protocol } from './codec/protocol.js';

/** Adds that rooms hear of a member's going, and that a private message has one reader. */
export class JsonChecker extends ChatChecker<Message> {
  /** Then everybody goes, and nobody is told of the others. */
  private isShuttingDown = false;

  constructor(runInfo: RunInfo, violate: Violate) {
    super({ ...protocol, lasting: true }, runInfo, violate);
  }

  protected override asked(
    user: ClientModel<Message>,
    request: Message,
    events: readonly ChatEvent[],
  ): void {
    super.asked(user, request, events);
    if (request.type === 'disconnect') this.departs(user);
  }

  protected override answered(
    user: ClientModel<Message>,
    reply: Message,
    events: readonly ChatEvent[],
  ): void {
    super.answered(user, reply, events);
    const { type, fromServer, username: from, text } = reply;
    if (type === 'disconnect') this.deliveries.deliver(user.link, { from, text });
    else if (type === 'private' && fromServer) this.isShuttingDown = true;
  }

  protected override said(user: ClientModel<Message>, events: ChatEvent & { type: 'said' }): void {
    super.said(user, events);
    // A client that was restarted may still have its old connection.
    const readers = new Set(this.names.othersIn(events.to ?? '', user).map(({ peer }) => peer));
    if (readers.size < 2) return;
    this.violate(
      'one-reader',
      `a private message to ${events.to} goes to ${[...readers].join(' and ')}`,
    );
  }

  protected override closed(user: ClientModel<Message>): void {
    if (!this.isShuttingDown) this.departs(user);
    super.closed(user);
  }

  protected override stopped(): void {
    super.stopped();
    this.isShuttingDown = false;
  }

  private departs(user: ClientModel<Message>): void {
    for (const room of this.rooms.leaveAll(user)) {
      const notice = { from: user.name, text: `${user.name} has left ${room}` };
      for (const { link } of this.rooms.membersOf(room))
        this.deliveries.expect(link, notice, this.nowMs);
    }
  }
}
