import { isDeepStrictEqual } from 'node:util';
import type { Subscription } from 'rxjs';
import type { Entry } from '../../actors/journal.js';
import { interventionOf, type Intervention } from '../run/interventions.js';
import { Simulation } from '../run/simulation.js';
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
    const intervention = interventionOf(entry);
    if (intervention) found.push(intervention);
  }
  return found;
}

/** Runs a trace's scenario again, with the faults that were made by hand, and compares each entry. */
export async function rerun(trace: Trace, simulation = new Simulation(trace.plan)): Promise<Rerun> {
  const comparison = new Comparison(trace, simulation);
  await simulation.advance(() => comparison.compare());
  comparison.compare();
  comparison.close();
  const { matched, difference, isTruncated } = comparison;
  if (difference) await simulation.complete();
  simulation.close();
  return { simulation, matched, truncated: !difference && isTruncated, difference };
}

/** Holds a simulation against its trace as it goes, and repeats what was done to it by hand. */
export class Comparison {
  matched = 0;
  difference: Difference | null = null;
  private readonly lines: Generator<TraceLine, boolean>;
  private readonly fresh: Entry[] = [];
  private readonly watching: Subscription;
  private next: IteratorResult<TraceLine, boolean>;
  private lastLine = 1;

  constructor(
    trace: Trace,
    private readonly simulation: Simulation,
  ) {
    this.lines = comparedIn(trace);
    this.next = this.lines.next();
    this.watching = simulation.run.entry$.subscribe(
      (entry) => isCompared(entry) && this.fresh.push(entry),
    );
  }

  get isTruncated(): boolean {
    return this.next.value === false;
  }

  /** Call it between steps. True when there is no more to compare. */
  compare(): boolean {
    const { simulation } = this;
    for (const replayed of this.fresh.splice(0)) {
      if (this.difference || this.isTruncated) break;
      if (this.next.done || !isSame(this.next.value.text, toJson(replayed))) {
        this.differ(replayed);
      } else {
        this.lastLine = this.next.value.number;
        this.matched++;
        this.next = this.lines.next();
      }
    }
    if (this.difference || this.next.done) return this.difference !== null || this.isTruncated;
    if (simulation.isOver) return this.differ(undefined);
    const intervention = interventionOf(this.next.value.entry);
    if (intervention?.step !== simulation.steps) return false;
    simulation.intervene(intervention);
    return this.compare();
  }

  close(): void {
    this.watching.unsubscribe();
    this.lines.return(false);
  }

  private differ(replayed: Entry | undefined): true {
    const recorded = this.next.done ? undefined : this.next.value;
    this.difference = {
      line: recorded?.number ?? this.lastLine + 1,
      atMs: recorded?.entry.t ?? replayed?.t ?? 0,
      recorded: recorded?.text ?? null,
      replayed: replayed ? toJson(replayed) : null,
    };
    return true;
  }
}

/**
 * These entries are for people. They may hold the time of day, and a later release may word them
 * otherwise.
 */
const UNCOMPARED = new Set(['log', 'stderr', 'decision']);
const isCompared = ({ type }: Entry): boolean => !UNCOMPARED.has(type);

function* comparedIn(trace: Trace): Generator<TraceLine, boolean> {
  const lines = trace.lines();
  try {
    for (;;) {
      const next = lines.next();
      if (next.done) return next.value;
      if (isCompared(next.value.entry)) yield next.value;
    }
  } finally {
    lines.return(false);
  }
}

/** A trace that went through another JSON tool may be spaced or ordered differently. */
function isSame(recorded: string, replayed: string): boolean {
  return recorded === replayed || isDeepStrictEqual(JSON.parse(recorded), JSON.parse(replayed));
}
