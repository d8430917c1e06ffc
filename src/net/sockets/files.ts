import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { safeFileName, type Draft, type Folder } from '../../actors/files.js';

/** A real folder, made when it is first needed. Drafts are hidden `.part` files in it. */
export class DiskFiles implements Folder {
  private readonly drafts = new Set<Draft>();

  constructor(
    private readonly folder: string,
    private readonly onKept: (name: string, size: number) => void = () => undefined,
  ) {}

  draft(): Draft {
    fs.mkdirSync(this.folder, { recursive: true });
    const path = join(this.folder, `.${randomUUID()}.part`);
    const descriptor = fs.openSync(path, 'wx');
    let size = 0;
    const draft: Draft = {
      write: (bytes) => {
        if (!this.drafts.has(draft)) throw new Error('the draft is closed');
        fs.writeFileSync(descriptor, bytes);
        size += bytes.length;
      },
      keep: (names) => {
        for (const name of names) {
          if (!claim(path, this.pathOf(name))) continue;
          draft.discard();
          this.onKept(name, size);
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
    fs.appendFileSync(this.pathOf(name), bytes);
  }

  write(name: string, bytes: Uint8Array): void {
    fs.mkdirSync(this.folder, { recursive: true });
    fs.writeFileSync(this.pathOf(name), bytes);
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

  private pathOf(name: string): string {
    return join(this.folder, safeFileName(name));
  }
}

/** Gives a file a name, unless that name is taken. A rename would overwrite; a link cannot. */
function claim(draft: string, path: string): boolean {
  try {
    fs.linkSync(draft, path);
  } catch (error) {
    if (error instanceof Error && 'code' in error && error.code === 'EEXIST') return false;
    // FAT and some network drives have no links.
    if (fs.existsSync(path)) return false;
    fs.renameSync(draft, path);
  }
  return true;
}
