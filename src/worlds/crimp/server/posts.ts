import { MAX_UTF_BYTES, utfLength } from '../../engines/rooms/codec/java-utf.js';

/** So much of the newest posts is kept, whoever wrote them. */
const NEWEST_BYTES = 16_384;

interface Post {
  readonly user: string;
  readonly text: string;
  /** As a line of a reply. */
  readonly bytes: number;
}

/** A room's posts: as many as one reply can hold. Whoever takes most of that loses their oldest. */
export class Posts {
  readonly kept: Post[] = [];
  private readonly bytesBy = new Map<string, number>();
  /** The last line has no line break. */
  private bytes = -1;

  get lines(): string[] {
    return this.kept.map(({ user, text }) => `${user}: ${text}`);
  }

  add(user: string, text: string): void {
    const bytes = utfLength(`${user}: ${text}\n`);
    this.kept.push({ user, text, bytes });
    this.count(user, bytes);
    while (this.bytes > MAX_UTF_BYTES) {
      for (const post of this.kept.splice(this.nextToGo(), 1)) this.count(post.user, -post.bytes);
    }
  }

  private nextToGo(): number {
    let [chosen, mostBytes, restBytes] = [0, 0, this.bytes];
    for (const [at, { user, bytes }] of this.kept.entries()) {
      if (restBytes < NEWEST_BYTES || 2 * mostBytes > this.bytes) break;
      const userBytes = this.bytesBy.get(user) ?? 0;
      if (userBytes > mostBytes) [chosen, mostBytes] = [at, userBytes];
      restBytes -= bytes;
    }
    return chosen;
  }

  private count(user: string, bytes: number): void {
    const userBytes = (this.bytesBy.get(user) ?? 0) + bytes;
    if (userBytes > 0) this.bytesBy.set(user, userBytes);
    else this.bytesBy.delete(user);
    this.bytes += bytes;
  }
}
