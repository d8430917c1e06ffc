import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import { safeFileName, type Draft, type Folder } from '../../actors/files.js';
import { reasonOf } from './reasons.js';

/** A draft's name begins with the id of its process, except in the first release. */
const DRAFT = /^\.(?:(\d+)-)?[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\.part$/;

export interface DiskWatcher {
  kept?(name: string, size: number): void;
  refused?(reason: string): void;
}

/** A real folder, made when it is first needed. Drafts are hidden `.part` files in it. */
export class DiskFiles implements Folder {
  private readonly drafts = new Set<Draft>();

  constructor(
    private readonly folder: string,
    private readonly watcher: DiskWatcher = {},
  ) {}

  get isDefault(): boolean {
    return this.folder === '.';
  }

  draft(): Draft {
    fs.mkdirSync(this.folder, { recursive: true });
    const path = join(this.folder, `.${process.pid}-${randomUUID()}.part`);
    const descriptor = this.writing(path, () => fs.openSync(path, 'wx'));
    let size = 0;
    const draft: Draft = {
      write: (bytes) => {
        if (!this.drafts.has(draft)) throw new Error('the draft is closed');
        this.writing(path, () => fs.writeFileSync(descriptor, bytes));
        size += bytes.length;
      },
      keep: (names) => {
        // Synced first, since a sender who is told that the file is kept may delete their own copy.
        this.writing(path, () => fs.fsyncSync(descriptor));
        for (const name of names) {
          if (!claim(path, this.pathOf(name))) continue;
          draft.discard();
          syncFolder(this.folder);
          this.watcher.kept?.(name, size);
          return name;
        }
        throw new Error('no free file name');
      },
      discard: () => {
        if (!this.drafts.delete(draft)) return;
        fs.closeSync(descriptor);
        fs.rmSync(path, { force: true });
      },
    };
    this.drafts.add(draft);
    return draft;
  }

  append(name: string, bytes: Uint8Array): void {
    fs.mkdirSync(this.folder, { recursive: true });
    this.writing(this.pathOf(name), (path) => fs.appendFileSync(path, bytes));
  }

  write(name: string, bytes: Uint8Array): void {
    fs.mkdirSync(this.folder, { recursive: true });
    this.writing(this.pathOf(name), (path) => fs.writeFileSync(path, bytes));
  }

  sync(name: string): void {
    const descriptor = fs.openSync(this.pathOf(name), 'r+');
    try {
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  }

  read(name: string): Buffer | undefined {
    return this.sizeOf(name) === undefined ? undefined : fs.readFileSync(this.pathOf(name));
  }

  sizeOf(name: string): number | undefined {
    const stats = fs.statSync(this.pathOf(name), { throwIfNoEntry: false });
    return stats?.isFile() ? stats.size : undefined;
  }

  names(): string[] {
    const all = fs.existsSync(this.folder) ? fs.readdirSync(this.folder) : [];
    return all
      .filter((name) => name === safeFileName(name) && this.sizeOf(name) !== undefined)
      .sort();
  }

  rename(from: string, to: string): void {
    fs.renameSync(this.pathOf(from), this.pathOf(to));
  }

  remove(name: string): void {
    fs.rmSync(this.pathOf(name), { force: true });
  }

  discardDrafts(): void {
    for (const draft of this.drafts) draft.discard();
  }

  private writing<T>(path: string, work: (path: string) => T): T {
    try {
      return work(path);
    } catch (error) {
      const what = DRAFT.test(basename(path)) ? `a new file in ${this.folder}` : path;
      this.watcher.refused?.(`cannot write ${what}: ${reasonOf(error)}`);
      throw error;
    }
  }

  private pathOf(name: string): string {
    return join(this.folder, safeFileName(name));
  }
}

/** Gives a file a name, unless that name is taken. A rename would overwrite; a link cannot. */
function claim(draft: string, path: string): boolean {
  try {
    fs.linkSync(draft, path);
  } catch (error) {
    if (hasCode(error, 'EEXIST')) return false;
    // FAT and some network drives have no links.
    if (fs.existsSync(path)) return false;
    fs.renameSync(draft, path);
  }
  return true;
}

/** A new name is safe only once its folder is on the disk. */
function syncFolder(folder: string): void {
  if (process.platform === 'win32') return;
  const descriptor = fs.openSync(folder, 'r');
  try {
    fs.fsyncSync(descriptor);
  } catch (error) {
    // Some network drives cannot sync a folder.
    if (!hasCode(error, 'EINVAL')) throw error;
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Removes the drafts that a process left when it was killed. This process must have none yet. */
export function clearStaleDrafts(folder: string): void {
  try {
    for (const name of fs.readdirSync(folder)) {
      const [isDraft, pid] = DRAFT.exec(name) ?? [];
      if (isDraft && !isRunning(Number(pid))) fs.rmSync(join(folder, name), { force: true });
    }
  } catch {
    // A folder that is not there has none, and one that cannot be changed says so at the first write.
  }
}

function isRunning(pid: number): boolean {
  try {
    return pid > 0 && pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return hasCode(error, 'EPERM');
  }
}

function hasCode(error: unknown, code: string): boolean {
  return error instanceof Error && 'code' in error && error.code === code;
}
