import { formatDuration } from '../actors/duration.js';
import type { Random } from '../actors/random.js';
import {
  RANDOM_FAULTS,
  type Assumptions,
  type Conditions,
  type WrittenConditions,
} from './conditions.js';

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
  assumptions: Assumptions,
  calmMs: number | undefined,
): WrittenConditions {
  const conditions = preset === 'hostile' ? hostile(random, calmMs) : { ...STEADY[preset] };
  for (const kind of RANDOM_FAULTS) {
    if (!allows(assumptions, kind) && conditions[kind]) conditions[kind] = 0;
  }
  return allows(assumptions, 'reorder') ? conditions : { ...conditions, ordered: true };
}

/** At this severity every fault is as common as `hostile` ever makes it. */
export const MAX_SEVERITY = 4;

/** The same network with more of each fault that the world claims to survive, and no end to them. */
export function worsened(net: Conditions, severity: number, assumptions: Assumptions): Conditions {
  if (severity === 0) return net;
  const worse = { ...net, until: undefined };
  for (const kind of RANDOM_FAULTS.filter((each) => allows(assumptions, each)))
    worse[kind] = Math.min(1, net[kind] + (WORST[kind] * severity) / MAX_SEVERITY);
  return worse;
}

function allows(
  { never = [], also = [] }: Assumptions,
  kind: (typeof RANDOM_FAULTS)[number],
): boolean {
  return kind === 'corrupt' ? also.includes(kind) : !never.includes(kind);
}

/**
 * Each seed leaves some kinds of fault out, since a few frequent faults find more bugs than many
 * rare ones.
 */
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
