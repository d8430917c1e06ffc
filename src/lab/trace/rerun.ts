import { isDeepStrictEqual } from 'node:util';
import type { Entry } from '../../actors/journal.js';
import { Simulation, type Intervention } from '../run/simulation.js';
import { toJson } from './json.js';
import type { TraceLine, Trace } from './reader.js';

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
export function rerun(trace: Trace): Rerun {
  const simulation = new Simulation(trace.plan);
  const lines = trace.lines();
  const fresh: Entry[] = [];
  const watching = simulation.run.entry$.subscribe((entry) => fresh.push(entry));
  let matched = 0;
  let lastLine = 1;
  let taken = 0;
  const nextFresh = (recorded?: Entry): Entry | undefined => {
    while (taken === fresh.length) {
      fresh.length = taken = 0;
      if (recorded && 'cut' in recorded && recorded.step === simulation.steps) {
        simulation.intervene(recorded.type, recorded.cut);
      }
      if (fresh.length === 0 && !simulation.step() && fresh.length === 0) return undefined;
    }
    return fresh[taken++];
  };
  const differ = (recorded: TraceLine | undefined, replayed: Entry | undefined): Rerun => {
    watching.unsubscribe();
    simulation.finish();
    const difference = {
      line: recorded?.number ?? lastLine + 1,
      atMs: recorded?.entry.t ?? replayed?.t ?? 0,
      recorded: recorded?.text ?? null,
      replayed: replayed ? toJson(replayed) : null,
    };
    return { simulation, matched, truncated: false, difference };
  };
  for (let next = lines.next(); ; next = lines.next()) {
    if (next.done) {
      const surplus = next.value ? nextFresh() : undefined;
      return surplus
        ? differ(undefined, surplus)
        : { simulation, matched, truncated: !next.value, difference: null };
    }
    const replayed = nextFresh(next.value.entry);
    if (!replayed || !isSame(next.value.text, toJson(replayed)))
      return differ(next.value, replayed);
    lastLine = next.value.number;
    matched++;
  }
}

/** A trace that went through another JSON tool may be spaced or ordered differently. */
function isSame(recorded: string, replayed: string): boolean {
  return recorded === replayed || isDeepStrictEqual(JSON.parse(recorded), JSON.parse(replayed));
}
