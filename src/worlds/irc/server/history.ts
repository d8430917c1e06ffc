import { SharedLimit } from '../../engines/shared-limit.js';
import { fold, MAX_HISTORY } from '../rules/index.js';
import type { User } from './records.js';

/** A nickname that was given up. */
interface HistoryEntry extends Pick<User, 'nick' | 'username' | 'host' | 'realname'> {
  readonly key: string;
  readonly server: string;
  readonly atMs: number;
  /** Its owner, if that went on under another. */
  readonly renamed: User | undefined;
}

/** Past nicknames. When it is full, the user who changed most, or the address that left most, loses one. */
export class History {
  /** By folded nickname, the oldest first. */
  private readonly entries = new Map<string, Set<HistoryEntry>>();
  private readonly limit = new SharedLimit<string | User, HistoryEntry>({
    total: MAX_HISTORY,
    share: 1,
    evict: (entry) => {
      const namesakes = this.entries.get(entry.key);
      if (namesakes?.delete(entry) && namesakes.size === 0) this.entries.delete(entry.key);
    },
  });

  add({ nick, username, host, realname, server }: User, atMs: number, renamed?: User): void {
    const key = fold(nick);
    const entry = { key, nick, username, host, realname, server: server.name, atMs, renamed };
    this.entries.set(key, (this.entries.get(key) ?? new Set<HistoryEntry>()).add(entry));
    this.limit.take(renamed ?? host, entry);
    this.limit.release(entry);
  }

  /** The newest first. */
  of(nick: string): HistoryEntry[] {
    return [...(this.entries.get(fold(nick)) ?? [])].reverse();
  }
}
