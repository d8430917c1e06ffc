import { Observable, type Subscriber } from 'rxjs';
import type { StoreEntry } from '../codec/functions.js';

export const MAX_KEYS = 10_000;
export const MAX_KEY_BYTES = 256;
export const MAX_VALUE_BYTES = 4096;

/** Keys and values, in memory only. */
export class Store {
  private readonly entries = new Map<string, StoreEntry>();
  private readonly watchers = new Map<string, Set<Subscriber<StoreEntry>>>();

  get(key: string): StoreEntry {
    return this.entries.get(key) ?? { key, value: '', version: 0 };
  }

  /** Nothing, if the key is new and the store is full. */
  set(key: string, value: string): StoreEntry | undefined {
    if (this.entries.size >= MAX_KEYS && !this.entries.has(key)) return undefined;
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
}
