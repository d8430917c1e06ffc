import type { Clock } from '../../actors/clock.js';
import type { Draft, Folder } from '../../actors/files.js';

/** What one simulated host may store. */
export const MEMORY_DISK_BYTES = 1024 * 1024 * 1024;

export interface FolderWatcher {
  kept(name: string, bytes: Buffer): void;
  appended(name: string, bytes: Uint8Array): void;
}

/** A file's bytes as a list that never changes, so that neither an append nor a sync copies them. */
interface Content {
  readonly size: number;
  readonly last: Buffer;
  readonly before?: Content | undefined;
}

/** A simulated folder. */
export class MemoryFiles implements Folder {
  /** The drafts that are neither kept nor discarded, and when each was last written to. */
  readonly drafts = new Map<Draft, number>();
  /**
   * The files that have changed since the watcher last heard of them. It is made when first needed,
   * since most hosts have no files.
   */
  rewritten: Set<string> | undefined;
  private current: Map<string, Content> | undefined;
  private synced: Map<string, Content> | undefined;
  private usedBytes = 0;

  constructor(
    private readonly watcher: FolderWatcher,
    private readonly clock: Clock,
  ) {}

  draft(): Draft {
    const parts: Uint8Array[] = [];
    const draft: Draft = {
      write: (bytes) => {
        this.drafts.set(draft, this.clock.now());
        this.reserve(bytes.length);
        parts.push(Buffer.from(bytes));
      },
      keep: (candidates) => {
        for (const name of candidates) {
          if (this.current?.has(name)) continue;
          const bytes = Buffer.concat(parts);
          draft.discard();
          this.put(name, { size: bytes.length, last: bytes });
          this.sync(name);
          this.watcher.kept(name, bytes);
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
    const before = this.current?.get(name);
    this.put(name, { size: (before?.size ?? 0) + bytes.length, last: Buffer.from(bytes), before });
    if (!this.rewritten?.has(name)) this.watcher.appended(name, bytes);
  }

  write(name: string, bytes: Uint8Array): void {
    this.put(name, { size: bytes.length, last: Buffer.from(bytes) });
    (this.rewritten ??= new Set()).add(name);
  }

  sync(name: string): void {
    (this.synced ??= new Map()).set(name, this.existing(name));
  }

  read(name: string): Buffer | undefined {
    const parts: Buffer[] = [];
    for (let part = this.current?.get(name); part; part = part.before) parts.push(part.last);
    return parts.length > 0 ? Buffer.concat(parts.reverse()) : undefined;
  }

  sizeOf(name: string): number | undefined {
    return this.current?.get(name)?.size;
  }

  names(): string[] {
    return [...(this.current?.keys() ?? [])].sort();
  }

  /** If `from` was never synced, a crash brings back what `to` held. */
  rename(from: string, to: string): void {
    const [content, synced] = [this.existing(from), this.synced?.get(from)];
    this.remove(from);
    this.put(to, content);
    if (synced) this.synced?.set(to, synced);
    (this.rewritten ??= new Set()).add(to);
  }

  remove(name: string): void {
    this.usedBytes -= this.sizeOf(name) ?? 0;
    this.current?.delete(name);
    this.synced?.delete(name);
  }

  /** Loses all that was not synced. */
  crash(): void {
    this.current = this.synced && new Map(this.synced);
    this.usedBytes = [...(this.current?.values() ?? [])].reduce((sum, { size }) => sum + size, 0);
  }

  private existing(name: string): Content {
    const content = this.current?.get(name);
    if (!content) throw new Error(`there is no file "${name}"`);
    return content;
  }

  private put(name: string, content: Content): void {
    this.reserve(content.size - (this.sizeOf(name) ?? 0));
    (this.current ??= new Map()).set(name, content);
  }

  private reserve(length: number): void {
    if (this.usedBytes + length > MEMORY_DISK_BYTES) throw new Error('the simulated disk is full');
    this.usedBytes += length;
  }
}
