import { createHash } from 'node:crypto';
import { catchError, finalize, map, of, type Observable } from 'rxjs';
import { namesLike, type Draft, type Files } from '../../../actors/files.js';

export type Write = {
  type: 'write';
  name: string;
  data: Buffer;
  isFirst: boolean;
  isLast: boolean;
};

export type WriteResult =
  { type: 'written' } | { type: 'stored'; sha256: string } | { type: 'failed'; reason: string };

/** Writes fragments to one file after another. What is never finished leaves nothing behind. */
export function writeFiles(files: Files, write$: Observable<Write>): Observable<WriteResult> {
  let draft: Draft | undefined;
  let digest = createHash('sha256');
  return write$.pipe(
    map(({ name, data, isFirst, isLast }): WriteResult => {
      if (isFirst || !draft) {
        draft?.discard();
        draft = files.draft();
        digest = createHash('sha256');
      }
      draft.write(data);
      digest.update(data);
      if (!isLast) return { type: 'written' };
      draft.keep(namesLike(name));
      draft = undefined;
      return { type: 'stored', sha256: digest.digest('hex') };
    }),
    catchError((error: unknown) => of({ type: 'failed', reason: String(error) } as const)),
    finalize(() => draft?.discard()),
  );
}
