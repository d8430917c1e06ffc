import * as z from 'zod';
import type { Draft, Files } from '../../../actors/files.js';
import { textOfThrown } from '../../../actors/thrown.js';

/** What a file costs besides its bytes, so that tiny files cannot use up a disk's inodes. */
export const FILE_COST_BYTES = 4096;

export const storeLimit = z
  .int()
  .min(0)
  .default(4_000_000_000)
  .describe('The bytes that all peers together may store while the server runs');

/** One file on its way in. `write` and `keep` throw when there is no room. */
export interface Deposit {
  write(bytes: Uint8Array): void;
  /** Gives the file its name, and returns that. */
  keep(): string;
  /** Frees the room, unless the file was kept. */
  discard(): void;
}

/** A folder of numbered files, such as `foto001.png`, with a limit on their total size. */
export class Archive {
  private usedBytes = 0;
  private lastNumber = 0;

  constructor(
    private readonly files: Files,
    private readonly name: { readonly stem: string; readonly extension: string },
    private readonly limitBytes: number,
  ) {}

  /** Touches the disk only when there is something to write or keep. */
  deposit(): Deposit {
    let draft: Draft | undefined;
    let heldBytes = 0;
    const reserve = (bytes: number): Draft => {
      heldBytes += this.charge(bytes + (draft ? 0 : FILE_COST_BYTES));
      return (draft ??= this.files.draft());
    };
    const release = (): void => {
      draft = undefined;
      heldBytes = 0;
    };
    return {
      write: (bytes) => reserve(bytes.length).write(bytes),
      keep: () => {
        const name = reserve(0).keep(this.names());
        release();
        return name;
      },
      discard: () => {
        draft?.discard();
        this.usedBytes -= heldBytes;
        release();
      },
    };
  }

  append(name: string, bytes: Uint8Array): void {
    this.charge(bytes.length);
    this.files.append(name, bytes);
  }

  private charge(bytes: number): number {
    if (this.usedBytes + bytes > this.limitBytes) {
      throw new Error(`the storeLimit of ${this.limitBytes} bytes is reached`);
    }
    this.usedBytes += bytes;
    return bytes;
  }

  private *names(): Generator<string> {
    const { stem, extension } = this.name;
    for (;;) yield `${stem}${String(++this.lastNumber).padStart(3, '0')}${extension}`;
  }
}

/** Does some work on the disk. If the disk refuses, it returns the reason. */
export function refusalOf(work: () => void): string | undefined {
  try {
    work();
    return undefined;
  } catch (error) {
    return textOfThrown(error);
  }
}
