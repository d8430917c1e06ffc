import type { Clock } from '../../actors/clock.js';
import type { Draft, Files } from '../../actors/files.js';

/** What one simulated host may store. */
export const MEMORY_DISK_BYTES = 1024 * 1024 * 1024;

export interface FolderWatcher {
  kept(name: string, bytes: Buffer): void;
  appended(name: string, bytes: Uint8Array): void;
}

/** A folder that holds only names: the contents go to its watcher. */
export class MemoryFiles implements Files {
  private names: Set<string> | undefined;
  private usedBytes = 0;

  /** The drafts that are neither kept nor discarded, and when each was last written to. */
  readonly drafts = new Map<Draft, number>();

  constructor(
    private readonly watcher: FolderWatcher,
    private readonly clock: Clock,
  ) {}

  draft(): Draft {
    let parts: Uint8Array[] = [];
    const draft: Draft = {
      write: (bytes) => {
        this.drafts.set(draft, this.clock.now());
        this.reserve(bytes.length);
        parts.push(Buffer.from(bytes));
      },
      keep: (candidates) => {
        const names = (this.names ??= new Set());
        for (const name of candidates) {
          if (names.has(name)) continue;
          names.add(name);
          this.drafts.delete(draft);
          this.watcher.kept(name, Buffer.concat(parts));
          parts = [];
          return name;
        }
        throw new Error('no free file name');
      },
      discard: () => {
        this.drafts.delete(draft);
        for (const part of parts.splice(0)) this.usedBytes -= part.length;
      },
    };
    this.drafts.set(draft, this.clock.now());
    return draft;
  }

  append(name: string, bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.watcher.appended(name, bytes);
  }

  private reserve(length: number): void {
    if (this.usedBytes + length > MEMORY_DISK_BYTES) throw new Error('the simulated disk is full');
    this.usedBytes += length;
  }
}
