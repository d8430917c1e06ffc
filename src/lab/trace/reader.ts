import * as z from 'zod';
import { ByteQueue } from '../../actors/framing.js';
import type { Entry } from '../../actors/journal.js';
import { enter, loadEntrants, withEntrants } from '../arena/entrants.js';
import { InputError } from '../input-error.js';
import { RAW } from '../proxy/raw.js';
import { oneSided } from '../run/online.js';
import { adoptScenario, loadWorld } from '../scenario/load.js';
import { planRun, type Plan } from '../scenario/plan.js';
import { chunksOf } from '../scenario/text-file.js';
import { validate } from '../scenario/validate.js';
import { TRACE_FORMAT, entrySchema, headerSchema, type Header } from './format.js';
import { fromJson } from './json.js';

export const MAX_LINE_BYTES = 256 * 1024 * 1024;

export interface Line {
  readonly number: number;
  readonly text: string;
  readonly entry: Entry;
}

/** A trace on disk. It is read a line at a time, as often as needed, so its size does not matter. */
export class Trace {
  private constructor(
    readonly path: string,
    readonly header: Header,
    readonly plan: Plan,
    /** The entrants whose code was not given, and without which it cannot be run again. */
    readonly absent: readonly string[],
  ) {}

  /** `specs` bring the code of the entrants that the trace names. It can be viewed without them. */
  static async open(path: string, specs: readonly string[] = []): Promise<Trace> {
    const [first] = linesOf(path);
    const value = parse(first?.text ?? '');
    const format =
      typeof value === 'object' && value && 'format' in value ? value.format : undefined;
    if (typeof format === 'number' && format > TRACE_FORMAT) {
      throw new InputError(`${path} is a trace of format ${format}, which needs a newer botworlds`);
    }
    const header = headerSchema.safeParse(value).data;
    if (!header) throw new InputError(`${path}:1: not the start of a botworlds trace`);
    try {
      const { world } = validate(z.looseObject({ world: z.string() }), header.scenario);
      const whole = world === RAW.world.name ? RAW : await loadWorld(world);
      const isWhole = header.source === 'sim' || header.source === 'sockets';
      const listing = isWhole ? whole : oneSided(whole, header.peers ?? []);
      const given = await loadEntrants(listing, specs);
      const names = header.entrants ?? [];
      const entrants = names.map(
        (name) =>
          given.find((each) => each.name === name) ?? { name, program: { start: () => undefined } },
      );
      const loaded = await adoptScenario(
        header.name,
        header.scenario,
        undefined,
        withEntrants(listing, entrants),
      );
      const plan = { ...planRun(enter(loaded, entrants), header.seed), netName: header.net };
      return new Trace(
        path,
        header,
        plan,
        names.filter((name) => !given.some((each) => each.name === name)),
      );
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${path}:1: ${error.message}`) : error;
    }
  }

  /** The entries, and at the end whether the trace was whole. */
  *lines(): Generator<Line, boolean> {
    let number = 0;
    for (const { text, terminated } of linesOf(this.path)) {
      if (++number === 1 || text === '') continue;
      const value = parse(text);
      const entry = entrySchema.safeParse(value).data;
      if (entry) yield { number, text, entry };
      else if (typeof value === 'object' && value && 'type' in value && value.type === 'end')
        return true;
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

function* linesOf(path: string): Generator<{ text: string; terminated: boolean }> {
  const queue = new ByteQueue();
  for (const chunk of chunksOf(path)) {
    let from = queue.held.length;
    queue.push(chunk);
    for (let end; (end = queue.held.indexOf('\n', from)) >= 0; from = 0) {
      yield {
        text: queue
          .take(end + 1)
          .toString()
          .trim(),
        terminated: true,
      };
    }
    if (queue.held.length > MAX_LINE_BYTES)
      throw new InputError(`${path} has a line too long for a trace`);
  }
  if (queue.held.length > 0) yield { text: queue.held.toString().trim(), terminated: false };
}
