import fc from 'fast-check';
import { from } from 'rxjs';

/** Lengths of pieces, for `pieces`. */
export const cuts = fc.array(fc.integer({ min: 1, max: 40 }), { maxLength: 60 });

/** The bytes in pieces of these lengths, and the rest in a last one. */
export function pieces(bytes, lengths) {
  const chunks = [];
  let at = 0;
  for (const length of [...lengths, bytes.length]) {
    if (at < bytes.length) chunks.push(bytes.subarray(at, (at += length)));
  }
  return chunks;
}

/** What a decoding operator makes of some reads. It throws what the operator fails with. */
export function decodeAll(decode, chunks) {
  const messages = [];
  let failure;
  from(chunks)
    .pipe(decode)
    .subscribe({ next: (message) => messages.push(message), error: (error) => (failure = error) });
  if (failure) throw failure;
  return messages;
}
