import * as z from 'zod';
import { ByteQueue } from '../../actors/framing.js';
import type { Entry } from '../../actors/journal.js';
import { InputError } from '../input-error.js';
import type { UserCode } from '../programs/cast.js';
import type { Plan } from '../scenario/plan.js';
import { chunksOf } from '../scenario/text-file.js';
import { entrySchema, headerSchema, TRACE_FORMAT, type Header } from './format.js';
import { fromJson } from './json.js';
import { planOf, type TracePlan } from './plan.js';
import { rereadable } from './spool.js';

export const MAX_LINE_BYTES = 256 * 1024 * 1024;

const versioned = z.object({ format: z.number() });
const lastLine = z.object({ type: z.literal('end') });

export interface TraceLine {
  readonly number: number;
  readonly text: string;
  readonly entry: Entry;
}

/** A trace on disk. It is read a line at a time, as often as needed, so its size does not matter. */
export class Trace {
  private constructor(
    readonly path: string,
    private readonly file: string,
    readonly header: Header,
    readonly plan: Plan,
    readonly lacking: TracePlan['lacking'],
  ) {}

  /** It can be viewed without the entrants and programs that took part, but not run again. */
  static async open(path: string, code: UserCode = {}): Promise<Trace> {
    const file = await rereadable(path);
    const [first] = linesOf(file, path);
    const value = parse(first?.text ?? '');
    const format = versioned.safeParse(value).data?.format ?? TRACE_FORMAT;
    if (format > TRACE_FORMAT) {
      throw new InputError(`${path} is a trace of format ${format}, which needs a newer botworlds`);
    }
    const header = headerSchema.safeParse(value).data;
    if (!header) throw new InputError(`${path}:1: not the start of a botworlds trace`);
    try {
      const { plan, lacking } = await planOf(header, code);
      return new Trace(path, file, header, plan, lacking);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${path}:1: ${error.message}`) : error;
    }
  }

  /** The entries, and at the end whether the trace was whole. */
  *lines(): Generator<TraceLine, boolean> {
    let number = 0;
    for (const { text, terminated } of linesOf(this.file, this.path)) {
      if (++number === 1 || text === '') continue;
      const value = parse(text);
      const entry = entrySchema.safeParse(value).data;
      if (entry) yield { number, text, entry };
      else if (lastLine.safeParse(value).success) return true;
      else if (terminated) throw new InputError(`${this.path}:${number}: not an entry of a trace`);
    }
    return false;
  }

  *entries(): Generator<Entry> {
    for (const { entry } of this.lines()) yield entry;
  }
}

function parse(text: string): unknown {
  try {
    return fromJson(text);
  } catch {
    return undefined;
  }
}

function* linesOf(file: string, path: string): Generator<{ text: string; terminated: boolean }> {
  const queue = new ByteQueue();
  for (const chunk of chunksOf(file)) {
    let from = queue.held.length;
    queue.push(chunk);
    for (let end; (end = queue.held.indexOf('\n', from)) >= 0; from = 0) {
      const line = queue.take(end + 1);
      yield { text: line.toString().trim(), terminated: true };
    }
    if (queue.held.length > MAX_LINE_BYTES)
      throw new InputError(`${path} has a line too long for a trace`);
  }
  if (queue.held.length > 0) yield { text: queue.held.toString().trim(), terminated: false };
}
