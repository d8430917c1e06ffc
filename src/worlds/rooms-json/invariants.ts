import type { ChatEvent } from '../engines/rooms/notes.js';
import { Referee, type User } from '../engines/rooms/tcp/referee.js';
import type { RunInfo, Violate } from '../world.js';
import type { Message } from './codec.js';
import { protocol } from './protocol.js';
import { departure } from './rules.js';

/** Adds that rooms hear of a member's going, and that a private message has one reader. */
export class JsonReferee extends Referee<Message> {
  /** Then everybody goes, and nobody is told of the others. */
  private isShuttingDown = false;

  constructor(runInfo: RunInfo, violate: Violate) {
    super({ ...protocol, lasting: true }, runInfo, violate);
  }

  protected override asked(
    user: User<Message>,
    request: Message,
    news: readonly ChatEvent[],
  ): void {
    super.asked(user, request, news);
    if (request.type === 'disconnect') this.departs(user);
  }

  protected override answered(
    user: User<Message>,
    reply: Message,
    news: readonly ChatEvent[],
  ): void {
    super.answered(user, reply, news);
    const { type, fromServer, username: from, text } = reply;
    if (type === 'disconnect') this.ledger.deliver(user.link, { from, text });
    else if (type === 'private' && fromServer) this.isShuttingDown = true;
  }

  protected override said(user: User<Message>, news: ChatEvent & { type: 'said' }): void {
    super.said(user, news);
    // A client that was restarted may still have its old connection.
    const readers = new Set(this.names.othersIn(news.to ?? '', user).map(({ peer }) => peer));
    if (readers.size < 2) return;
    this.violate(
      'one-reader',
      `a private message to ${news.to} goes to ${[...readers].join(' and ')}`,
    );
  }

  protected override closed(user: User<Message>): void {
    if (!this.isShuttingDown) this.departs(user);
    super.closed(user);
  }

  protected override stopped(): void {
    super.stopped();
    this.isShuttingDown = false;
  }

  private departs(user: User<Message>): void {
    for (const room of this.rooms.leaveAll(user)) {
      const notice = { from: user.name, text: departure(user.name, room) };
      for (const { link } of this.rooms.membersOf(room))
        this.ledger.expect(link, notice, this.nowMs);
    }
  }
}
