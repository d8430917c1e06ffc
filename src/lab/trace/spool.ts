import { appendFileSync, createReadStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { constants, createGunzip } from 'node:zlib';
import { reasonOf } from '../../net/sockets/reasons.js';
import { InputError } from '../input-error.js';
import { isFile, noteInput } from '../inputs.js';
import { chunksOf, isGzip, isStdin } from '../scenario/text-file.js';

export const MAX_SPOOL_BYTES = 16 * 2 ** 30;

/** A plain file that can be read again and again: this one, or a temporary copy of a pipe or a `.gz`. */
export async function rereadable(path: string): Promise<string> {
  noteInput(path);
  if (!isStdin(path) && isFile(path)) {
    const [first] = chunksOf(path);
    if (!first || !isGzip(first)) return path;
  }
  const folder = mkdtempSync(join(tmpdir(), 'botworlds-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  const copy = join(folder, 'trace.jsonl');
  let size = 0;
  try {
    appendFileSync(copy, '');
    for await (const chunk of await unpacked(
      isStdin(path) ? process.stdin : createReadStream(path),
    )) {
      appendFileSync(copy, chunk);
      // What does not begin as a trace is refused by its first line, however long it goes on.
      if (size === 0 && !chunk.subarray(0, 64).includes('{')) break;
      if ((size += chunk.length) > MAX_SPOOL_BYTES) throw new Error('it is larger than 16 GiB');
    }
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${reasonOf(error)}`);
  }
  return copy;
}

async function unpacked(source: AsyncIterable<Buffer>): Promise<AsyncIterable<Buffer>> {
  const rest = source[Symbol.asyncIterator]();
  const first = await rest.next();
  async function* all(): AsyncGenerator<Buffer> {
    if (first.done) return;
    yield first.value;
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  if (first.done || !isGzip(first.value)) return all();
  // An archive that was cut short gives what it has, and an error shows in the stream that is read.
  const gunzip = createGunzip({ finishFlush: constants.Z_SYNC_FLUSH });
  return pipeline(Readable.from(all()), gunzip, () => undefined);
}
