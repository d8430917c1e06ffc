import { quoted } from '../../../actors/printable.js';
import type { Violate } from '../../checker.js';
import { bytesOfString } from '../../engines/rooms/invariants/java-strings.js';

/** By the page, a full room keeps this much of the newest, and shares out the rest among the users. */
const NEWEST_BYTES = 16_384;
const SHARED_BYTES = 49_000;
/** It drops a post only for space, so it is short of one reply by less than the longest post. */
const FULL_BYTES = 61_000;

interface Post {
  readonly user: string;
  readonly text: string;
  readonly line: string;
  readonly bytes: number;
}

/** All that was ever posted in a room. */
export class PostsModel {
  readonly all: Post[] = [];
  private readonly bytesBy = new Map<string, number>();

  add(user: string, text: string): void {
    const line = `${user}: ${text}`;
    const bytes = bytesOfString(line) + '\n'.length;
    this.all.push({ user, text, line, bytes });
    this.bytesBy.set(user, (this.bytesBy.get(user) ?? 0) + bytes);
  }

  newest(limitBytes: number): Post[] {
    let spare = limitBytes;
    return this.all.slice(this.all.findLastIndex(({ bytes }) => (spare -= bytes) < 0) + 1);
  }

  /** Judges the answer to RETV in a room that has had more posts than one answer holds. */
  checkKept(reply: string, reader: string, violate: Violate): void {
    const lines = reply.split('\n');
    const newest = new Set(this.newest(NEWEST_BYTES));
    for (const post of this.all.toReversed()) {
      const isModest = (this.bytesBy.get(post.user) ?? 0) * this.bytesBy.size <= SHARED_BYTES;
      if (post.line === lines.at(-1)) lines.pop();
      else if (newest.has(post) || isModest) {
        const invariant = newest.has(post) ? 'delivered' : 'fair-share';
        return violate(invariant, `${reader} missed ${quoted(post.line, 60)}`);
      }
    }
    const stray = lines.at(-1);
    if (stray !== undefined) violate('intact', `${reader} got ${quoted(stray, 60)} out of place`);
    else if (bytesOfString(reply) < FULL_BYTES)
      violate('delivered', `${reader} missed posts for which there was space`);
  }
}
