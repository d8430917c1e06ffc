import { MAX_UTF_BYTES, utfLength } from '../engines/rooms/codec/java-utf.js';
import { ChatChecker, type ClientModel, type Said } from '../engines/rooms/invariants/index.js';
import type { ChatEvent } from '../engines/rooms/notes.js';
import type { Message } from './codec/index.js';

/** Nothing is pushed here: a member is owed a room's posts, in their order, when it asks. */
export class CrimpChecker extends ChatChecker<Message> {
  private readonly posts = new Map<string, string[]>();
  private retrieving: string | undefined;

  protected override asked(user: ClientModel, request: Message, events: ChatEvent[]): void {
    super.asked(user, request, events);
    const { type, room } = request;
    this.retrieving = type === 'RETV' ? room : undefined;
    if (type !== 'RETV' || !this.rooms.has(room, user)) return;
    let bytes = -1;
    const posts = this.posts.get(room) ?? [];
    const tooOld = posts.findLastIndex((line) => (bytes += utfLength(line) + 1) > MAX_UTF_BYTES);
    for (const text of posts.slice(tooOld + 1)) {
      this.deliveries.expect(user.link, { from: room, text }, this.nowMs);
    }
  }

  protected override answered(user: ClientModel, reply: Message, events: ChatEvent[]): void {
    const from = this.retrieving;
    if (from === undefined) return super.answered(user, reply, events);
    const lines = reply.text.startsWith('ERR_') ? [] : reply.text.split('\n');
    for (const text of lines) this.deliveries.deliver(user.link, { from, text });
    this.deliveries.checkDue(Infinity, user.link);
    this.deliveries.forget(user.link);
  }

  protected override said(user: ClientModel, { room = '', text }: Said): void {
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
