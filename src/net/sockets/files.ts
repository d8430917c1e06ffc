import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { safeFileName, type Draft, type Files } from '../../actors/files.js';

/** A real folder, made when it is first needed. Drafts are hidden `.part` files in it. */
export class DiskFiles implements Files {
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
          if (!claim(path, join(this.folder, safeFileName(name)))) continue;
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
    fs.appendFileSync(join(this.folder, safeFileName(name)), bytes);
  }

  discardDrafts(): void {
    for (const draft of this.drafts) draft.discard();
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
