import type { Files } from '../../../actors/files.js';
import { textOfThrown } from '../../../actors/thrown.js';

/** One file on its way in. `write` and `keep` throw when there is no room. */
export interface Deposit {
  write(bytes: Uint8Array): void;
  /** Gives the file its name, and returns that. */
  keep(): string;
  /** Frees the room, unless the file was kept. */
  discard(): void;
}

/** A folder of numbered files, such as `foto001.png`. */
export class Archive {
  private lastNumber = 0;

  constructor(
    private readonly files: Files,
    private readonly name: { readonly stem: string; readonly extension: string },
  ) {}

  deposit(): Deposit {
    const draft = this.files.draft();
    return { ...draft, keep: () => draft.keep(this.names()) };
  }

  append(name: string, bytes: Uint8Array): void {
    this.files.append(name, bytes);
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
