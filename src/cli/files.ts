import { accessSync, closeSync, constants, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { store, type Draft, type Files } from '../actors/files.js';
import { InputError } from '../lab/input-error.js';
import { assertNoInput } from '../lab/inputs.js';
import type { Run } from '../lab/run/run.js';
import type { Header } from '../lab/trace/format.js';
import { TraceWriter } from '../lab/trace/writer.js';
import { clearStaleDrafts, DiskFiles } from '../net/sockets/files.js';
import { reasonOf } from '../net/sockets/reasons.js';
import { failLater } from './output.js';

/** Fails now, and not at the first photo, if the folder cannot be written. */
function prepareFolder(path: string): string {
  try {
    mkdirSync(path, { recursive: true });
    accessSync(path, constants.W_OK);
    clearStaleDrafts(path);
    return path;
  } catch (error) {
    throw new InputError(`cannot write to ${path}: ${reasonOf(error)}`);
  }
}

/** Where a server or a bot stores files: the working folder, unless another is named. */
export function folderFor(out: string | undefined): string {
  if (out !== undefined) return resolve(prepareFolder(out));
  clearStaleDrafts('.');
  return '.';
}

/** Where a simulation's files are copied to. A disk that refuses one spoils the copy, and not the run. */
export function copiesIn(path: string): Files {
  const disk = new DiskFiles(prepareFolder(path));
  const attempt = (name: string, work: () => void): string => {
    try {
      work();
    } catch (error) {
      failLater(`cannot write ${join(path, name)}: ${reasonOf(error)}`);
    }
    return name;
  };
  const draft = (): Draft => {
    const parts: Uint8Array[] = [];
    return {
      write: (bytes) => void parts.push(bytes),
      keep: ([name = '']) => attempt(name, () => store(disk, name, Buffer.concat(parts))),
      discard: () => undefined,
    };
  };
  return { draft, append: (name, bytes) => void attempt(name, () => disk.append(name, bytes)) };
}

/** Does `work` while the run's entries go to a trace, if one was asked for. */
export async function tracing<T>(
  run: Pick<Run, 'plan' | 'entry$'>,
  path: string | undefined,
  source: Header['source'],
  work: () => Promise<T>,
): Promise<T> {
  if (path === undefined) return work();
  const writer = new TraceWriter(path, run.plan, source);
  run.entry$.subscribe(writer.write);
  let whole = false;
  try {
    const result = await work();
    whole = true;
    return result;
  } finally {
    const failure = writer.close(whole);
    if (failure) failLater(failure);
  }
}

export function writeOutput(path: string, content: string | Iterable<Buffer>): void {
  let descriptor: number | undefined;
  assertNoInput(path);
  try {
    descriptor = openSync(path, 'w');
    for (const piece of typeof content === 'string' ? [content] : content)
      writeFileSync(descriptor, piece);
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError(`cannot write ${path}: ${reasonOf(error)}`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
