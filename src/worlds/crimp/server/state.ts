import { MAX_UTF_BYTES, utfLength } from '../../engines/rooms/codec/java-utf.js';
import { ServerState } from '../../engines/rooms/server/state.js';
import type { Message } from '../codec/index.js';

/** Rooms keep their newest posts: as many as one reply can hold. */
export class CrimpServerState extends ServerState<Message> {
  private readonly posts = new Map<string, { lines: string[]; bytes: number }>();

  linesOf(room: string): readonly string[] {
    return this.posts.get(room)?.lines ?? [];
  }

  post(room: string, line: string): void {
    const kept = this.posts.get(room) ?? { lines: [], bytes: -1 };
    this.posts.set(room, kept);
    kept.lines.push(line);
    kept.bytes += utfLength(line) + 1;
    while (kept.bytes > MAX_UTF_BYTES) kept.bytes -= utfLength(kept.lines.shift() ?? '') + 1;
  }
}
