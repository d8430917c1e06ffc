import { isExact } from '../programs/cast.js';
import type { Loaded } from '../scenario/plan.js';
import { coverageOf, type Coverage } from './coverage.js';
import { USUAL_CAUSES, type Divergence } from './divergence.js';
import type { Distribution, Failure, Tally } from './tally.js';

/** What a sweep found. */
export interface Summary {
  readonly scenario: string;
  readonly ok: boolean;
  readonly runs: number;
  readonly failed: number;
  readonly failures: readonly Failure[];
  readonly digest: string;
  readonly outcomes: Record<string, Distribution>;
  readonly coverage: readonly Coverage[];
  readonly sometimes: readonly { what: string; runs: number }[];
  readonly warnings: readonly { warning: string; runs: number }[];
  /** False if a process took part, or a seed that was run twice did not repeat. */
  readonly exact: boolean;
  readonly divergences: readonly (Divergence & { seed: number; usualCauses: string })[];
}

export function summaryOf({ name, worldModule }: Loaded, tally: Tally): Summary {
  const { runs, failedRuns: failed, failures, happened, divergences } = tally;
  return {
    ...{ scenario: name, ok: failed === 0, runs, failed, failures },
    digest: tally.digest(),
    outcomes: tally.outcomes(),
    coverage: coverageOf(worldModule, tally.taken, tally.charts.values()),
    sometimes: (worldModule.world.sometimes ?? []).map((what) => ({
      what,
      runs: happened.get(what) ?? 0,
    })),
    warnings: [...tally.warnings].map(([warning, runs]) => ({ warning, runs })),
    exact: isExact(worldModule) && divergences.length === 0,
    divergences: divergences.map((divergence) => ({ ...divergence, usualCauses: USUAL_CAUSES })),
  };
}
