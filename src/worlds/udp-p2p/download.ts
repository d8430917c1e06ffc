import { namesLike, type Draft, type Files } from '../../actors/files.js';
import type { FileHeader, Packet } from './codec.js';
import { fingerprint, newDigest } from './rules.js';

/** One file on its way in. Its methods throw when the disk refuses. */
export class Download {
  /** The fragments that are written. */
  count = 0;
  size = 0;
  private readonly digest = newDigest();
  private draft: Draft | undefined;

  constructor(
    private readonly files: Files,
    readonly header: FileHeader,
  ) {}

  get isWhole(): boolean {
    return this.count === this.header.fragments;
  }

  /** After the last fragment, returns the name that the file got and its fingerprint. */
  append({ data }: Packet): { name: string; fingerprint: string } | undefined {
    const draft = (this.draft ??= this.files.draft());
    const isLast = this.count + 1 === this.header.fragments;
    draft.write(data);
    const name = isLast ? draft.keep(namesLike(this.header.name)) : undefined;
    this.digest.update(data);
    this.size += data.length;
    this.count++;
    if (name === undefined) return undefined;
    this.draft = undefined;
    return { name, fingerprint: fingerprint(this.size, this.digest) };
  }

  discard(): void {
    this.draft?.discard();
    this.draft = undefined;
  }
}
