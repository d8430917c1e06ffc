import { fit, run, widthOf, type Line } from '../line.js';
import type { Show } from './show.js';
import { Timeline } from './timeline.js';

/** Virtual time, speed, seed, network and invariants. */
export function statusLine(show: Show, width: number): Line {
  const { plan, monitor } = show;
  const broken = monitor.violations.length;
  const verdict =
    broken > 0
      ? run(`✗ ${broken} broken`, 'bad')
      : monitor.isChecking
        ? run('✓ invariants', 'good')
        : run('one side', 'dim');
  const right = [
    run(`  ${(show.nowMs / 1000).toFixed(3)} s  `, 'accent'),
    motionOf(show),
    run(`  seed ${plan.seed}  ${show.network}  `),
    verdict,
  ];
  return [
    ...fit([{ ...run(` ${plan.name} `, 'accent'), inverse: true }], width - widthOf(right)),
    ...right,
  ];
}

function motionOf(show: Show): Line[number] {
  if (!(show instanceof Timeline)) return show.isOver ? run('ended', 'warn') : run('live', 'info');
  const speed = `×${Number(show.speed.toPrecision(3))}`;
  if (show.isSeeking) return run(`seeking ${speed}`, 'warn');
  if (show.isOver) return run(`ended ${speed}`, 'warn');
  return show.paused ? run(`paused ${speed}`, 'warn') : run(`playing ${speed}`, 'info');
}

/** What there is to say under the world: the first violation, or at the end the result. */
export function newsOf(show: Show): Line[] {
  const { violations, reporter } = show.monitor;
  const broken = violations.slice(0, 1).map(({ invariant, detail }) => `✗ ${invariant}: ${detail}`);
  const result = show.isOver ? reporter.summary().slice(0, 2) : [];
  return [
    ...broken.map((line) => [run(line, 'bad')]),
    ...result.map((line) => [run(line, 'good')]),
  ];
}
