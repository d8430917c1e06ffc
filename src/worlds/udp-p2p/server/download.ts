import { createHash } from 'node:crypto';
import { namesLike, type Draft, type Files } from '../../../actors/files.js';
import type { FileHeader, Packet } from '../codec/index.js';
import { fingerprint } from '../notes.js';

/** One file on its way in. Its methods throw when the disk refuses. */
export class Download {
  /** The fragments that are written. */
  count = 0;
  size = 0;
  private readonly digest = createHash('sha256');
  private draft: Draft | undefined;

  constructor(
    private readonly files: Files,
    readonly header: FileHeader,
  ) {}

  get isWhole(): boolean {
    return this.count === this.header.fragments;
  }

  /** After the last fragment, returns the fingerprint of the file, which is then stored. */
  append({ data }: Packet): string | undefined {
    const draft = (this.draft ??= this.files.draft());
    const isLast = this.count + 1 === this.header.fragments;
    draft.write(data);
    if (isLast) draft.keep(namesLike(this.header.name));
    this.digest.update(data);
    this.size += data.length;
    this.count++;
    if (!isLast) return undefined;
    this.draft = undefined;
    return fingerprint(this.size, this.digest.digest('hex'));
  }

  discard(): void {
    this.draft?.discard();
    this.draft = undefined;
  }
}
