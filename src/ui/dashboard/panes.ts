import { beside, run, wrap, type Line, type Size } from '../line.js';
import { drawScene } from '../scene.js';
import { drawCause, drawEvent } from '../story.js';
import { actorRows, drawActors, drawContext, type ActorRow } from './actors.js';
import type { Show } from './show.js';
import { drawStatechart } from './statechart.js';
import { newsOf } from './status.js';
import { block, rule } from './view.js';

/** Tab goes through these. */
export const PANES = ['all', 'world', 'actors', 'traffic', 'story'] as const;
export type Pane = (typeof PANES)[number] | 'cause';

export interface PaneOptions {
  readonly pane: Exclude<Pane, 'traffic' | 'story' | 'cause'>;
  readonly raw: boolean;
  /** The key of an actor's row. */
  readonly selected: string | undefined;
  readonly colour: boolean;
}

/** From this width on, the story has a pane beside the traffic, and not only a line under it. */
const WIDE = 120;
const MAX_LOW_ROWS = 10;

/** The world and the actors above the traffic, or one of them alone. */
export function drawPanes(show: Show, options: PaneOptions, size: Size): Line[] {
  const { pane, raw, colour } = options;
  const rows = actorRows(show, options.selected);
  const selected = rows.find(({ key }) => key === options.selected);
  const world = (room: Size): Line[] =>
    drawScene(show.monitor.reporter.scene(selected?.party, Math.floor(show.nowMs)), room, colour);
  const actors = (room: Size): Line[] => drawActors(show, rows, selected, room);

  if (pane === 'world') return world(size);
  if (pane === 'actors') {
    if (!selected) return actors(size);
    const details = (room: Size): Line[] => {
      const chart = statechart(show, selected, { ...room, height: Math.ceil(0.75 * room.height) });
      return [
        ...chart,
        ...context(show, selected, { ...room, height: room.height - chart.length }),
      ];
    };
    return sideBySide(size, Math.min(46, Math.floor(size.width * 0.38)), actors, details);
  }

  const hasStory = !selected && size.width >= WIDE;
  const news = [...(hasStory ? [] : latestEvent(show, size.width)), ...newsOf(show)];
  const lowRows = Math.max(6, Math.min(MAX_LOW_ROWS, Math.floor((size.height - 4) / 3)));
  const low = { ...size, height: Math.max(3, lowRows - news.length) };
  const high = { ...size, height: size.height - low.height - news.length };
  const side = (room: Size): Line[] => {
    if (!selected?.actor) return actors(room);
    const height = Math.min(rows.length + 1, Math.max(4, Math.floor(room.height * 0.3)));
    return [
      ...block(actors({ ...room, height }), height),
      ...statechart(show, selected, { ...room, height: room.height - height }),
    ];
  };
  const traffic = (room: Size): Line[] => [
    rule(trafficTitle(selected?.party, raw), room.width),
    ...show.traffic.draw(selected?.party, raw, { ...room, height: room.height - 1 }),
  ];
  const besideTraffic = (room: Size): Line[] =>
    selected ? context(show, selected, room) : latestEvents(show, room);
  const sideWidth = Math.max(selected ? 28 : 23, Math.min(44, Math.floor(size.width * 0.24)));
  return [
    ...sideBySide(high, size.width - sideWidth - 1, world, side),
    ...(selected || hasStory
      ? sideBySide(low, Math.floor(size.width * 0.6), traffic, besideTraffic)
      : block(traffic(low), low.height)),
    ...news,
  ];
}

export function trafficTitle(party: string | undefined, raw: boolean): string {
  return `Traffic${party === undefined ? '' : ` of ${party}`}${raw ? ', raw' : ''}`;
}

/** A violation, and what led to it. */
export function drawViolation(
  { monitor, story, plan }: Show,
  index: number,
  raw: boolean,
  { width, height }: Size,
): Line[] {
  const violation = monitor.violations[index];
  const found = violation && story.causeOf(violation);
  if (!violation || !found) return [[run('The run has not got to that violation yet.', 'dim')]];
  const head = [
    rule(`✗ ${violation.invariant} at ${(violation.atMs / 1000).toFixed(3)} s`, width),
    ...wrap([run(violation.detail, 'bad')], width).slice(0, height >> 1),
    [],
  ];
  const room = { width, height: height - head.length };
  return [...head, ...drawCause(plan.worldModule.world, found, raw, room)];
}

function latestEvents({ story }: Show, { width, height }: Size): Line[] {
  const lines = story.events.slice(-height).flatMap((event) => drawEvent(event, width));
  return [rule('Story', width), ...lines.slice(1 - height)];
}

/** Always one line, so that nothing jumps when the first event comes. A violation is in the news. */
function latestEvent({ story }: Show, width: number): Line[] {
  const event = story.events.findLast(({ kind }) => kind !== 'violation');
  return event ? drawEvent(event, Math.max(width, 1000)).slice(0, 1) : [[]];
}

function statechart({ inspector, nowMs }: Show, { actor }: ActorRow, size: Size): Line[] {
  return actor && inspector ? drawStatechart(actor, inspector, nowMs, size) : [];
}

function context(show: Show, row: ActorRow, size: Size): Line[] {
  return [
    rule('Context', size.width),
    ...drawContext(show, row, { ...size, height: size.height - 1 }),
  ];
}

type Draw = (room: Size) => Line[];

function sideBySide({ width, height }: Size, leftWidth: number, left: Draw, right: Draw): Line[] {
  const rightLines = block(right({ width: width - leftWidth - 1, height }), height);
  return beside(
    block(left({ width: leftWidth, height }), height),
    leftWidth,
    rightLines.map((line) => [run('│', 'dim'), ...line]),
  );
}
