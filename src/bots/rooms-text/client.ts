import { filter, map, mergeMap, withLatestFrom, type Observable } from 'rxjs';
import { store, type Files } from '../../actors/files.js';
import { textOfThrown } from '../../actors/thrown.js';
import { Inbox, pieceOf, type File } from '../../worlds/rooms-text/codec/files.js';
import { command, type Message } from '../../worlds/rooms-text/codec/index.js';
import { PRIVATE_KEY } from '../../worlds/rooms-text/codec/replies.js';
import { batchOf, type Batch } from '../engines/rooms/client/machine.js';

const MAX_FILES = 1000;

/** The rest of each line that begins with `label`. */
export function labelled(heard$: Observable<Message>, label: string): Observable<string> {
  return heard$.pipe(
    filter(({ text }) => text.startsWith(label)),
    map(({ text }) => text.slice(label.length)),
  );
}

/** Has each secret that arrives decrypted, with the newest private key. */
export function decryptions(heard$: Observable<Message>): Observable<Batch> {
  return labelled(heard$, 'SECURE ').pipe(
    mergeMap((rest) => /^\S+ :(.*)$/.exec(rest)?.slice(1) ?? []),
    withLatestFrom(labelled(heard$, PRIVATE_KEY)),
    map(([ciphertext, key]) => batchOf(command('DECRYPT', [key], ciphertext))),
  );
}

/** Stores each file that arrives whole, and says what became of it. */
export function storeFiles(heard$: Observable<Message>, files: Files): Observable<string> {
  const inbox = new Inbox();
  const keep = ({ name, bytes }: File): string => {
    try {
      return `stored as ${store(files, name, bytes)}`;
    } catch (error) {
      return `not stored: ${textOfThrown(error)}`;
    }
  };
  return heard$.pipe(
    map(({ text }) => pieceOf(text)),
    map((piece) => piece && inbox.add(piece)),
    filter((file) => file !== undefined),
    map((file, count) => {
      const fate = count < MAX_FILES ? keep(file) : `dropped, after ${MAX_FILES} files`;
      return `${file.name} from ${file.user}: ${fate}`;
    }),
  );
}
