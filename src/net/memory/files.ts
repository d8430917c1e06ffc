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

  constructor(private readonly watcher: FolderWatcher) {}

  draft(): Draft {
    let parts: Uint8Array[] = [];
    return {
      write: (bytes) => {
        this.reserve(bytes.length);
        parts.push(Buffer.from(bytes));
      },
      keep: (candidates) => {
        const names = (this.names ??= new Set());
        for (const name of candidates) {
          if (names.has(name)) continue;
          names.add(name);
          this.watcher.kept(name, Buffer.concat(parts));
          parts = [];
          return name;
        }
        throw new Error('no free file name');
      },
      discard: () => {
        for (const part of parts.splice(0)) this.usedBytes -= part.length;
      },
    };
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
