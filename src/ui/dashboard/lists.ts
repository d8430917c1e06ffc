import type { StoryEvent } from '../../lab/story/story.js';
import type { TrafficRow } from '../../lab/story/traffic.js';
import { run, type Line, type Size } from '../line.js';
import { windowStart } from '../panels/grid.js';
import { drawEvent } from '../story.js';
import { trafficTitle } from './panes.js';
import { scrollOf } from './reader.js';
import type { Show } from './show.js';
import type { TrafficFilter } from './traffic.js';
import { rule } from './view.js';

// The traffic and the story, when either has the whole screen.

/** A place in a list that grows at its end. It follows the newest item until it is moved. */
export class Cursor {
  page = 1;
  private number: number | undefined;

  indexIn(items: readonly { number: number }[]): number {
    const { number = Infinity } = this;
    const index = items.findIndex((item) => item.number >= number);
    return index < 0 ? items.length - 1 : index;
  }

  /** False for a key that does not move it. */
  press(key: string, items: readonly { number: number }[]): boolean {
    const by = scrollOf(key, this.page);
    if (by !== undefined) this.number = items[Math.max(0, this.indexIn(items) + by)]?.number;
    return by !== undefined;
  }
}

export function drawTrafficList(
  { traffic, story }: Show,
  filter: TrafficFilter,
  cursor: Cursor,
  { width, height }: Size,
): Line[] {
  const rows: readonly TrafficRow[] = traffic.rows(filter);
  const index = cursor.indexIn(rows);
  cursor.page = height - 1;
  const search = filter.search ? ` with "${filter.search}"` : '';
  const isWhole = story.traffic.rowsOf().length === story.traffic.count;
  const place =
    rows.length > 0 ? `${index + 1} of ${isWhole ? '' : 'the latest '}${rows.length}` : 'none';
  return [
    rule(`${trafficTitle(filter.party, filter.raw)}${search}: ${place}`, width),
    ...traffic.drawAround(rows, index, filter.raw, { width, height: cursor.page }),
  ];
}

export function drawStoryList(
  events: readonly StoryEvent[],
  cursor: Cursor,
  { width, height }: Size,
): Line[] {
  const index = cursor.indexIn(events);
  cursor.page = height - 1;
  const first = windowStart(index, cursor.page, events.length);
  let current = 0;
  const lines: Line[] = [];
  for (const [n, event] of events.slice(first, first + cursor.page).entries()) {
    if (first + n === index) current = lines.length;
    for (const [part, line] of drawEvent(event, width - 1).entries())
      lines.push([run(first + n === index && part === 0 ? '>' : ' ', 'accent'), ...line]);
  }
  const top = windowStart(current, cursor.page, lines.length);
  const place = events.length > 0 ? `${index + 1} of ${events.length}` : 'nothing notable so far';
  return [rule(`Story: ${place}`, width), ...lines.slice(top, top + cursor.page)];
}
