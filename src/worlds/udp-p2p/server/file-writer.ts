import { createHash, type Hash } from 'node:crypto';
import { finalize, map, type Observable } from 'rxjs';
import { namesLike, type Draft, type Files } from '../../../actors/files.js';
import { textOfThrown } from '../../../actors/thrown.js';
import { answer, type Packet } from '../codec/index.js';
import { fingerprint } from '../notes.js';

export type Write = { type: 'write'; name: string; fragment: Packet };

/** A fragment's ACK, with what notes call the file if it is then stored. Or else the failure. */
export type Written =
  { type: 'written'; ack: Packet; stored?: string } | { type: 'failed'; text: string };

/** Writes fragments to one file after another. What is never finished leaves nothing behind. */
export function writeFiles(files: Files, write$: Observable<Write>): Observable<Written> {
  let file: { draft: Draft; hash: Hash; size: number } | undefined;
  const write = ({ name, fragment: { type, sequence, data } }: Write): Written => {
    const ack = answer('fileAck', sequence);
    try {
      if (sequence === 1 || !file) {
        file?.draft.discard();
        file = { draft: files.draft(), hash: createHash('sha256'), size: 0 };
      }
      file.draft.write(data);
      file.hash.update(data);
      file.size += data.length;
      if (type !== 'lastFile') return { type: 'written', ack };
      file.draft.keep(namesLike(name));
      const stored = `${name}: ${fingerprint(file.size, file.hash.digest('hex'))}`;
      file = undefined;
      return { type: 'written', ack, stored };
    } catch (error) {
      return { type: 'failed', text: `cannot store ${name}: ${textOfThrown(error)}` };
    }
  };
  return write$.pipe(
    map(write),
    finalize(() => file?.draft.discard()),
  );
}
