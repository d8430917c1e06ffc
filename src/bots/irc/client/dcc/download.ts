import { namesLike, type Draft, type Files } from '../../../../actors/files.js';
import { textOfThrown } from '../../../../actors/thrown.js';

/** A file on its way to the output folder. A disk that refuses spoils this file and nothing else. */
export class Download {
  private draft: Draft | undefined;
  private stored: string | undefined;
  private refusal: string | undefined;

  constructor(
    private readonly files: Files,
    private readonly name: string,
  ) {}

  write(bytes: Buffer): void {
    this.attempt((draft) => draft.write(bytes));
  }

  /** Keeps a whole file and discards any other, and says how it went. */
  close(isWhole: boolean): string {
    if (isWhole) this.attempt((draft) => (this.stored = draft.keep(namesLike(this.name))));
    if (this.stored !== undefined) return `stored ${this.stored}`;
    this.draft?.discard();
    return `${this.name} ${this.refusal ?? 'did not arrive whole'}`;
  }

  private attempt(step: (draft: Draft) => void): void {
    try {
      if (this.refusal === undefined) step((this.draft ??= this.files.draft()));
    } catch (error) {
      this.refusal = `could not be stored: ${textOfThrown(error)}`;
    }
  }
}
