import { beside, run, type Line, type Size } from '../line.js';
import { drawScene } from '../scene.js';
import { actorRows, drawActors, drawContext, type ActorRow } from './actors.js';
import type { Show } from './show.js';
import { newsOf } from './status.js';
import { block, rule } from './view.js';

export const PANES = ['all', 'world', 'actors', 'traffic'] as const;
export type Pane = (typeof PANES)[number];

export interface PaneOptions {
  readonly pane: Pane;
  readonly raw: boolean;
  /** The key of an actor's row. */
  readonly selected: string | undefined;
  readonly colour: boolean;
}

/** From this width on, the context goes under the actors and not beside the traffic. */
const WIDE = 120;

/** The world and the actors above the traffic, or one of them alone. */
export function drawPanes(show: Show, options: PaneOptions, size: Size): Line[] {
  const rows = actorRows(show);
  const selected = rows.find(({ key }) => key === options.selected);
  const world = (room: Size): Line[] => {
    const { reporter } = show.monitor;
    return drawScene(reporter.scene(selected?.party, Math.floor(show.nowMs)), room, options.colour);
  };
  const traffic = (room: Size): Line[] => {
    const news = newsOf(show);
    const title = `Traffic${selected ? ` of ${selected.party}` : ''}${options.raw ? ', raw' : ''}`;
    const height = Math.max(1, room.height - 1 - news.length);
    return [
      rule(title, room.width),
      ...block(show.traffic.draw(selected?.party, options.raw, { ...room, height }), height),
      ...news,
    ];
  };
  const actors = (room: Size): Line[] => drawActors(show, rows, selected, room);
  const withContext = (main: (room: Size) => Line[], room: Size, share: number): Line[] => {
    if (!selected) return main(room);
    const width = Math.floor(room.width * share);
    return sideBySide(
      main({ ...room, width }),
      width,
      context(show, selected, { ...room, width: room.width - width - 1 }),
    );
  };

  if (options.pane === 'world') return world(size);
  if (options.pane === 'traffic') return traffic(size);
  if (options.pane === 'actors') return withContext(actors, size, 0.45);

  const low = { ...size, height: Math.max(5, Math.floor((size.height - 4) / 3)) };
  const height = size.height - low.height;
  const side = { width: Math.max(23, Math.min(46, Math.floor(size.width * 0.28))), height };
  const width = size.width - side.width - 1;
  const under =
    selected && size.width >= WIDE ? context(show, selected, { ...side, height: height >> 1 }) : [];
  const column = [
    ...block(actors({ ...side, height: height - under.length }), height - under.length),
    ...under,
  ];
  return [
    ...sideBySide(block(world({ width, height }), height), width, column),
    ...(under.length > 0 ? traffic(low) : withContext(traffic, low, 0.6)),
  ];
}

function context(show: Show, row: ActorRow, size: Size): Line[] {
  return [
    rule('Context', size.width),
    ...drawContext(show, row, { ...size, height: size.height - 1 }),
  ];
}

function sideBySide(left: Line[], leftWidth: number, right: Line[]): Line[] {
  const rows = Math.max(left.length, right.length);
  return beside(
    left,
    leftWidth,
    block(right, rows).map((line) => [run('│', 'dim'), ...line]),
  );
}
