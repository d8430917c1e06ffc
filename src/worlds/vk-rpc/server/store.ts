import { Observable, type Subscriber } from 'rxjs';
import { SharedLimit } from '../../engines/shared-limit.js';
import type { StoreEntry } from '../codec/functions.js';
import type { Client } from './queries.js';

export const MAX_KEYS = 10_000;
export const MAX_KEYS_EACH = 5000;
export const MAX_KEY_BYTES = 256;
export const MAX_VALUE_BYTES = 4096;
/** An actor has one client, the proxy, which never leaves. So its share must come back with time. */
const LEASE_MS = 300_000;

/**
 * Keys and values, in memory only. A key is charged to its last writer. Once that has left, the key
 * stays only until its space is needed.
 */
export class Store {
  private readonly entries = new Map<string, StoreEntry>();
  private readonly watchers = new Map<string, Set<Subscriber<StoreEntry>>>();
  private readonly writtenMs = new Map<string, number>();
  private readonly writers = new WeakSet<Client>();
  private readonly limit = new SharedLimit<Client, string>({
    total: MAX_KEYS,
    share: MAX_KEYS_EACH,
    evict: (key) => (this.entries.delete(key), this.writtenMs.delete(key)),
  });

  constructor(private readonly clock: { now(): number }) {}

  get(key: string): StoreEntry {
    return this.entries.get(key) ?? { key, value: '', version: 0 };
  }

  /** Nothing, if the key is new and there is no room for it. */
  set(key: string, value: string, client: Client): StoreEntry | undefined {
    if (!this.charge(key, client) && !this.entries.has(key)) return undefined;
    this.writtenMs.set(key, this.clock.now());
    const entry = { key, value, version: (this.get(key).version + 1) >>> 0 };
    this.entries.set(key, entry);
    for (const watcher of [...(this.watchers.get(key) ?? [])]) watcher.next(entry);
    return entry;
  }

  changesOf(key: string): Observable<StoreEntry> {
    return new Observable((watcher) => {
      const watchers = this.watchers.get(key) ?? new Set();
      this.watchers.set(key, watchers.add(watcher));
      return () => watchers.delete(watcher) && watchers.size === 0 && this.watchers.delete(key);
    });
  }

  private charge(key: string, client: Client): boolean {
    const { limit, writers } = this;
    if (!writers.has(client)) {
      writers.add(client);
      client.whenGone(() => this.release(client, Infinity));
    }
    if (limit.take(client, key)) return true;
    this.release(client, this.clock.now() - LEASE_MS);
    return limit.take(client, key);
  }

  /** Lets go of the keys that the client last wrote before that time. */
  private release(client: Client, beforeMs: number): void {
    for (const key of this.limit.heldBy(client)) {
      if ((this.writtenMs.get(key) ?? 0) < beforeMs) this.limit.release(key);
    }
  }
}
