import { formatDuration } from '../../actors/duration.js';
import type { WorldModule } from '../../bots/world-module.js';
import type { Scenario } from './schema.js';

/** How a run shows that its world recovers once the network's faults have ended. */
export interface Recovery {
  /** Fresh clients, which must be served. */
  readonly bots: NonNullable<Scenario['bots']>;
  readonly minimumMs: number;
  readonly warning?: string;
}

export function recoveryOf(
  worldModule: WorldModule,
  settings: object,
  calmMs: number,
  limitMs: number,
): Recovery {
  const none = (minimumMs: number, reason: string): Recovery => ({
    bots: [],
    minimumMs,
    warning: `no fresh client was tried after the faults: ${reason}`,
  });
  if (calmMs >= limitMs) return none(0, 'they last to the end');
  const latecomers = worldModule.latecomers?.(settings);
  if (!latecomers) return { bots: [], minimumMs: calmMs };
  if (typeof latecomers === 'string') return none(calmMs, latecomers);
  const { bots, afterMs, withinMs } = latecomers;
  if (calmMs + afterMs + withinMs > limitMs) {
    return none(
      calmMs,
      `that takes ${formatDuration(afterMs + withinMs)} between the calm and the limit`,
    );
  }
  const at = formatDuration(calmMs + afterMs);
  return {
    bots: bots.map((entry, n) => ({ ...entry, name: `latecomer-${n + 1}`, at, mustSucceed: true })),
    minimumMs: calmMs + afterMs,
  };
}
