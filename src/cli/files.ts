import { accessSync, closeSync, constants, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { InputError } from '../lab/input-error.js';
import type { Run } from '../lab/run/run.js';
import type { Header } from '../lab/trace/format.js';
import { TraceWriter } from '../lab/trace/writer.js';
import { reasonOf } from '../net/sockets/reasons.js';

/** Fails now, and not at the first photo, if the folder cannot be written. */
export function prepareFolder(path: string): string {
  try {
    mkdirSync(path, { recursive: true });
    accessSync(path, constants.W_OK);
    return path;
  } catch (error) {
    throw new InputError(`cannot write to ${path}: ${reasonOf(error)}`);
  }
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
    writer.close(whole);
  }
}

export function writeOutput(path: string, content: string | Iterable<Buffer>): void {
  let descriptor: number | undefined;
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
