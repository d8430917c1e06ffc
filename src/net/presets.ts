import { formatDuration } from '../actors/duration.js';
import type { Random } from '../actors/random.js';
import { RANDOM_FAULTS, type Assumptions, type WrittenConditions } from './conditions.js';

export const PRESETS = ['ideal', 'lan', 'wan', 'lossy', 'hostile'] as const;
export type Preset = (typeof PRESETS)[number];

const STEADY: Readonly<Record<Exclude<Preset, 'hostile'>, WrittenConditions>> = {
  ideal: {},
  lan: { latency: '1ms', jitter: '1ms' },
  wan: { latency: '40ms', jitter: '15ms', bandwidth: 1_250_000, split: 0.02, merge: 0.02 },
  lossy: {
    latency: '40ms',
    jitter: '30ms',
    loss: 0.1,
    duplicate: 0.02,
    reorder: 0.05,
    split: 0.1,
    merge: 0.1,
  },
};

/** The most of each fault that `hostile` draws. */
const WORST = {
  loss: 0.25,
  duplicate: 0.2,
  reorder: 0.3,
  corrupt: 0.05,
  split: 0.8,
  merge: 0.5,
  stall: 0.02,
  reset: 0.004,
} as const;

/** A preset's conditions for one run. `hostile` is calm from `calmMs` on. */
export function presetConditions(
  preset: Preset,
  random: Random,
  { never = [], also = [] }: Assumptions,
  calmMs: number | undefined,
): WrittenConditions {
  const conditions = preset === 'hostile' ? hostile(random, calmMs) : { ...STEADY[preset] };
  for (const kind of RANDOM_FAULTS) {
    const allowed = kind === 'corrupt' ? also.includes(kind) : !never.includes(kind);
    if (!allowed && conditions[kind]) conditions[kind] = 0;
  }
  return never.includes('reorder') ? { ...conditions, ordered: true } : conditions;
}

/** Each seed leaves some kinds out: a few faults in strength find more than all of them mildly. */
function hostile(random: Random, calmMs: number | undefined): WrittenConditions {
  const conditions: WrittenConditions = {
    latency: formatDuration(random.int(1, 60)),
    jitter: formatDuration(random.int(0, 40)),
    lag: formatDuration(random.int(5, 300)),
    stallFor: formatDuration(random.int(100, 3000)),
  };
  if (calmMs !== undefined) conditions.until = formatDuration(calmMs);
  for (const kind of RANDOM_FAULTS) {
    if (random.chance(0.6)) conditions[kind] = Number((random.fraction() * WORST[kind]).toFixed(4));
  }
  return conditions;
}
