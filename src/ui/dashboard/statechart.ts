import {
  isMachineSnapshot,
  type AnyActorRef,
  type AnyStateNode,
  type AnyTransitionDefinition,
} from 'xstate';
import { children, transitionsOf, triggerOf } from '../../lab/statechart.js';
import type { MachineInspector, RunningTimer, Taken } from '../../lab/story/machines.js';
import { clip, run, widthOf, wrap, type Line, type Size } from '../line.js';
import { bar } from '../panels/bars.js';
import { windowStart } from '../panels/grid.js';
import { rule } from './view.js';

const MAX_TIMERS = 3;
const TIMER_BAR = 8;

interface Chart {
  readonly active: ReadonlySet<AnyStateNode>;
  readonly taken: readonly AnyTransitionDefinition[];
  readonly width: number;
}

/** A machine's states with the current ones filled in, what it did last, and what it waits for. */
export function drawStatechart(
  actor: AnyActorRef,
  inspector: MachineInspector,
  nowMs: number,
  { width, height }: Size,
): Line[] {
  const snapshot: unknown = actor.getSnapshot();
  if (!isMachineSnapshot(snapshot)) return [];
  const root: AnyStateNode = snapshot.machine.root;
  const last = inspector.lastTaken(actor);
  const chart = { active: new Set(snapshot._nodes), taken: last?.transitions ?? [], width };
  const timers = inspector.timersOf(actor).slice(0, MAX_TIMERS);
  const foot = [
    ...(last ? wrap(lastLine(last), width).slice(0, 3) : []),
    ...timers.map((timer) => timerLine(timer, nowMs, width)),
  ];
  const room = Math.max(1, height - 1 - foot.length);
  // The most detail that fits.
  const states =
    [
      tree(root, chart, () => true),
      tree(root, chart, (node) => chart.active.has(node) && node !== root),
      tree(root, chart, () => false),
    ].find((lines) => lines.length <= room) ?? compact(root, chart, room);
  const current = states.findLastIndex((line) => line.some(({ inverse }) => inverse));
  const top = windowStart(current, room, states.length);
  return [rule(`Statechart of ${root.key}`, width), ...states.slice(top, top + room), ...foot];
}

function tree(node: AnyStateNode, chart: Chart, opens: (node: AnyStateNode) => boolean): Line[] {
  const indent = (depth: number): Line[number] => run('  '.repeat(depth));
  const { length: depth } = node.path;
  const arrows = opens(node) ? transitionsOf(node) : [];
  return [
    ...(depth > 0 ? [[indent(depth - 1), stateOf(node, chart)]] : []),
    ...(depth === 0 && arrows.length > 0 ? [[run('In any state', 'dim')]] : []),
    ...arrows.flatMap((each) =>
      wrap([indent(Math.max(0, depth - 1)), ...arrowOf(each, chart)], chart.width),
    ),
    ...children(node).flatMap((child) => tree(child, chart, opens)),
  ];
}

/** The states, and below them as many of the ways out of the current ones as fit, the innermost first. */
function compact(root: AnyStateNode, chart: Chart, room: number): Line[] {
  const states = siblings(root, chart);
  const exits = [...chart.active]
    .sort((a, b) => b.path.length - a.path.length)
    .flatMap(transitionsOf)
    .filter(({ target }) => target)
    .map((each) => clip(arrowOf(each, chart), chart.width));
  const spare = room - states.length - 1;
  if (spare < 2 || exits.length === 0) return states;
  const more = exits.length > spare ? ` (${spare} of ${exits.length})` : '';
  return [...states, [run(`From here${more}:`, 'dim')], ...exits.slice(0, spare)];
}

/** States side by side, and only the current ones opened. */
function siblings(node: AnyStateNode, chart: Chart): Line[] {
  const margin = run('  '.repeat(node.path.length));
  const lines: Line[] = [];
  let open: Line | undefined;
  for (const child of children(node)) {
    const state = stateOf(child, chart);
    if (open && widthOf(open) + 1 + state.width <= chart.width)
      open = lines[lines.length - 1] = [...open, run(' '), state];
    else lines.push((open = [margin, state]));
    if (!chart.active.has(child) || children(child).length === 0) continue;
    lines.push(...siblings(child, chart));
    open = undefined;
  }
  return lines;
}

function stateOf(node: AnyStateNode, { active }: Chart): Line[number] {
  if (!active.has(node)) return run(`${node.type === 'final' ? '◎' : '○'} ${node.key}`);
  return { ...run(`● ${node.key}`, 'good'), inverse: children(node).length === 0 };
}

function arrowOf(transition: AnyTransitionDefinition, { taken }: Chart): Line {
  const text = `${triggerOf(transition)}${transition.target ? ` → ${targetsOf(transition)}` : ''}`;
  return [taken.includes(transition) ? run(`  ► ${text}`, 'warn') : run(`    ${text}`, 'dim')];
}

function targetsOf({ target = [] }: AnyTransitionDefinition): string {
  return target.map(({ key }: AnyStateNode) => key).join(', ');
}

function lastLine({ atMs, event, transitions }: Taken): Line {
  const moves = transitions.filter(({ target }) => target);
  const source: AnyStateNode | undefined = moves[0]?.source;
  const route = source
    ? [source.parent ? source.key : 'any state', ...moves.map(targetsOf)].join(' → ')
    : 'stayed';
  return [run(`► ${event}: ${route}`, 'warn'), run(` at ${(atMs / 1000).toFixed(3)}`, 'dim')];
}

function timerLine({ event, lengthMs, dueMs }: RunningTimer, nowMs: number, width: number): Line {
  const leftMs = Math.max(0, dueMs - nowMs);
  const words = [run(`${event} in ${(leftMs / 1000).toFixed(3)} s`, 'info')];
  const columns = Math.max(1, Math.min(TIMER_BAR, width - widthOf(words) - 1));
  return clip([...bar(leftMs, lengthMs, columns, 'info'), run(' '), ...words], width);
}
