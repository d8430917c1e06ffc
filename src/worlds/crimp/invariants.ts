import type { ChatEvent } from '../engines/rooms/notes.js';
import { MAX_UTF_BYTES, utfLength } from '../engines/rooms/tcp/java-utf.js';
import { Referee, type User } from '../engines/rooms/tcp/referee.js';
import type { RunInfo, Violate } from '../world.js';
import type { Message } from './codec.js';
import { protocol } from './protocol.js';

/** Nothing is pushed here: a member is owed a room's posts, in their order, when it asks. */
export class CrimpReferee extends Referee<Message> {
  private readonly posts = new Map<string, string[]>();
  private retrieving: string | undefined;

  constructor(runInfo: RunInfo, violate: Violate) {
    super({ ...protocol, lasting: true }, runInfo, violate);
  }

  protected override asked(
    user: User<Message>,
    request: Message,
    news: readonly ChatEvent[],
  ): void {
    super.asked(user, request, news);
    const { type, room } = request;
    this.retrieving = type === 'RETV' ? room : undefined;
    if (type !== 'RETV' || !this.rooms.has(room, user)) return;
    let bytes = -1;
    const posts = this.posts.get(room) ?? [];
    const tooOld = posts.findLastIndex((line) => (bytes += utfLength(line) + 1) > MAX_UTF_BYTES);
    for (const text of posts.slice(tooOld + 1)) {
      this.ledger.expect(user.link, { from: room, text }, this.nowMs);
    }
  }

  protected override answered(
    user: User<Message>,
    reply: Message,
    news: readonly ChatEvent[],
  ): void {
    const from = this.retrieving;
    if (from === undefined) return super.answered(user, reply, news);
    const lines = reply.text.startsWith('ERR_') ? [] : reply.text.split('\n');
    for (const text of lines) this.ledger.deliver(user.link, { from, text });
    this.ledger.checkDue(Infinity, user.link);
    this.ledger.forget(user.link);
  }

  protected override said(
    user: User<Message>,
    { room = '', text }: ChatEvent & { type: 'said' },
  ): void {
    if (!this.rooms.has(room, user)) this.violate('members-only', `${user.link} posted in ${room}`);
    const posts = this.posts.get(room) ?? [];
    this.posts.set(room, posts);
    posts.push(`${user.name}: ${text}`);
  }

  protected override stopped(): void {
    super.stopped();
    this.posts.clear();
  }
}
