import { isDeepStrictEqual } from 'node:util';
import type { Entry } from '../../actors/journal.js';
import { Simulation, type Intervention } from '../run/simulation.js';
import { toJson } from './json.js';
import type { Trace, TraceLine } from './reader.js';

/** The first place where a run and its trace part. A side that has ended is null. */
export interface Difference {
  readonly line: number;
  readonly atMs: number;
  readonly recorded: string | null;
  readonly replayed: string | null;
}

export interface Rerun {
  readonly simulation: Simulation;
  /** The entries that were the same. */
  readonly matched: number;
  readonly truncated: boolean;
  readonly difference: Difference | null;
}

export function interventionsIn(trace: Trace): Intervention[] {
  const found: Intervention[] = [];
  for (const entry of trace.entries()) {
    if ('cut' in entry && entry.step !== undefined)
      found.push({ step: entry.step, type: entry.type, cut: entry.cut });
  }
  return found;
}

/** Runs a trace's scenario again, with the cuts that were made by hand, and compares each entry. */
export async function rerun(trace: Trace): Promise<Rerun> {
  const simulation = new Simulation(trace.plan);
  const lines = comparedIn(trace);
  const fresh: Entry[] = [];
  const watching = simulation.run.entry$.subscribe(
    (entry) => isCompared(entry) && fresh.push(entry),
  );
  let next = lines.next();
  let matched = 0;
  let lastLine = 1;
  let difference: Difference | null = null;
  const differ = (replayed: Entry | undefined): Difference => {
    const recorded = next.done ? undefined : next.value;
    return {
      line: recorded?.number ?? lastLine + 1,
      atMs: recorded?.entry.t ?? replayed?.t ?? 0,
      recorded: recorded?.text ?? null,
      replayed: replayed ? toJson(replayed) : null,
    };
  };
  const isTruncated = (): boolean => next.value === false;
  /** True when there is no more to compare. */
  const compare = (): boolean => {
    for (const replayed of fresh.splice(0)) {
      if (difference || isTruncated()) break;
      if (next.done || !isSame(next.value.text, toJson(replayed))) {
        difference = differ(replayed);
      } else {
        lastLine = next.value.number;
        matched++;
        next = lines.next();
      }
    }
    if (difference || next.done) return difference !== null || isTruncated();
    const { entry } = next.value;
    if (!('cut' in entry) || entry.step !== simulation.steps || simulation.isOver) return false;
    simulation.intervene(entry.type, entry.cut);
    return compare();
  };
  await simulation.advance(compare);
  if (!compare() && !next.done) difference = differ(undefined);
  watching.unsubscribe();
  if (difference) await simulation.complete();
  simulation.close();
  return { simulation, matched, truncated: !difference && isTruncated(), difference };
}

/** An entrant's decisions show in what it sends, and older traces do not have them. */
const isCompared = ({ type }: Entry): boolean => type !== 'stderr' && type !== 'decision';

function* comparedIn(trace: Trace): Generator<TraceLine, boolean> {
  const lines = trace.lines();
  for (;;) {
    const next = lines.next();
    if (next.done) return next.value;
    if (isCompared(next.value.entry)) yield next.value;
  }
}

/** A trace that went through another JSON tool may be spaced or ordered differently. */
function isSame(recorded: string, replayed: string): boolean {
  return recorded === replayed || isDeepStrictEqual(JSON.parse(recorded), JSON.parse(replayed));
}
