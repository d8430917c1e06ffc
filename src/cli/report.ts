import type { Result, RunMonitor, Violation } from '../lab/run/monitor.js';
import type { Plan } from '../lab/scenario/plan.js';
import type { Line } from '../ui/line.js';
import { wantsColour } from '../ui/paint.js';
import { drawScene } from '../ui/scene.js';
import { columns, text } from './output.js';

const SCENE_ROWS = 28;
const SHOWN_VIOLATIONS = 5;

export function seconds(ms: number): string {
  return `${(ms / 1000).toFixed(3)} s`;
}

/** A finished run, for people: its last scene, its summary and its verdict. */
export function reportOf(
  plan: Plan,
  monitor: RunMonitor,
  result: Result,
  network = `${plan.netName} network`,
): Line[] {
  const { virtualMs, events, violations, warnings, digest } = result;
  const scene = monitor.reporter.scene(undefined, virtualMs);
  return [
    text(`${plan.name}, seed ${plan.seed}, ${network}`, 'accent'),
    [],
    ...drawScene(scene, { width: columns(), height: SCENE_ROWS }, wantsColour(process.stdout)),
    [],
    ...monitor.reporter.summary().map((line) => text(line)),
    text(`${seconds(virtualMs)}, ${events} events, digest ${digest}`, 'dim'),
    ...warnings.map((warning) => text(`! ${warning}`, 'warn')),
    ...monitor.losses.slice(0, SHOWN_VIOLATIONS).map((loss) => text(`! ${loss}`, 'warn')),
    ...violationLines(violations),
  ];
}

export function violationLines(violations: readonly Violation[]): Line[] {
  if (violations.length === 0) return [text('✓ every invariant held', 'good')];
  const more = violations.length - SHOWN_VIOLATIONS;
  return [
    ...violations
      .slice(0, SHOWN_VIOLATIONS)
      .map(({ invariant, atMs, detail }) =>
        text(`✗ ${invariant} at ${seconds(atMs)}: ${detail}`, 'bad'),
      ),
    ...(more > 0 ? [text(`  and ${more} more`, 'bad')] : []),
  ];
}
