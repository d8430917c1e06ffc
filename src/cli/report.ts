import type { Violation } from '../lab/run/monitor.js';
import type { Story } from '../lab/story/story.js';
import { run, type Line } from '../ui/line.js';
import { wantsColour } from '../ui/paint.js';
import { drawScene } from '../ui/scene.js';
import { drawCause, drawEvent } from '../ui/story.js';
import { counted } from '../worlds/engines/words.js';
import { columns, text } from './output.js';

const SCENE_ROWS = 28;
const STORY_EVENTS = 60;
const SHOWN_VIOLATIONS = 5;

export function seconds(ms: number): string {
  return `${(ms / 1000).toFixed(3)} s`;
}

/** A finished run, for people: its story, its summary, and its verdict with what led to it. */
export function reportOf(story: Story, network = `${story.plan.netName} network`): Line[] {
  const { plan, monitor } = story;
  const { virtualMs, events, violations, warnings, digest } = monitor.result();
  // A world that names no notable events has only its last scene to show.
  const scene = monitor.reporter.notable$ ? [] : monitor.reporter.scene(undefined, virtualMs);
  const size = { width: columns(), height: SCENE_ROWS };
  const parts = [storyLines(story), drawScene(scene, size, wantsColour(process.stdout))];
  return [
    text(`${plan.name}, seed ${plan.seed}, ${network}`, 'accent'),
    [],
    ...parts.flatMap((lines) => (lines.length > 0 ? [...lines, []] : [])),
    ...monitor.reporter.summary().map((line) => text(line)),
    text(`${seconds(virtualMs)}, ${counted(events, 'event')}, digest ${digest}`, 'dim'),
    ...warnings.map((warning) => text(`! ${warning}`, 'warn')),
    ...monitor.losses.slice(0, SHOWN_VIOLATIONS).map((loss) => text(`! ${loss}`, 'warn')),
    ...violationLines(violations, story),
  ];
}

/** A long story is cut to its start, its end, and as many of the faults between as there is room for. */
function storyLines({ events, count }: Story): Line[] {
  const broken = new Set<string>();
  const edge = STORY_EVENTS / 3;
  const faults = events.slice(edge, -edge).filter(({ kind }) => kind !== 'world');
  const kept = new Set([
    ...events.slice(0, edge),
    ...faults.slice(0, edge),
    ...events.slice(-edge),
  ]);
  const shown = count <= STORY_EVENTS ? events : [...kept];
  return shown.flatMap((event, n) => {
    const skipped = event.number - (shown[n - 1]?.number ?? 0) - 1;
    const gap = skipped > 0 ? [text(`       ⋮   ${counted(skipped, 'more event')}`, 'dim')] : [];
    // The verdict below says it in full.
    const said = event.kind === 'violation' ? `${event.text.split(':')[0]} is broken` : event.text;
    if (event.kind === 'violation' && broken.size === broken.add(said).size) return gap;
    return [
      ...gap,
      ...drawEvent({ ...event, text: said }, process.stdout.isTTY ? columns() : 1000),
    ];
  });
}

/** If a story is given, the first violation of each invariant comes with the traffic that led to it. */
export function violationLines(violations: readonly Violation[], story?: Story): Line[] {
  if (violations.length === 0) return [text('✓ every invariant held', 'good')];
  const isNew = (violation: Violation): boolean =>
    violations.find(({ detail }) => detail === violation.detail) === violation;
  const shown = violations.filter(isNew).slice(0, SHOWN_VIOLATIONS);
  const more = violations.length - shown.length;
  return [
    ...shown.flatMap((violation) => {
      const { invariant, atMs, detail } = violation;
      const isFirst = violations.find((each) => each.invariant === invariant) === violation;
      return [
        text(`✗ ${invariant} at ${seconds(atMs)}: ${detail}`, 'bad'),
        ...(story && isFirst ? causeLines(story, violation) : []),
      ];
    }),
    ...(more > 0 ? [text(`  and ${more} more`, 'bad')] : []),
  ];
}

export function causeLines(story: Story, violation: Violation): Line[] {
  const cause = story.causeOf(violation);
  const lines =
    cause && drawCause(story.plan.worldModule.world, cause, false, { width: columns() - 2 });
  return (lines ?? []).map((line) => [run('  '), ...line]);
}
