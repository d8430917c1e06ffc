import type { Reached } from '../../../../worlds/engines/search.js';
import { cellAt, type Cell, type Knowledge } from '../../../../worlds/labyrinth/rules/knowledge.js';
import {
  ARMOUR,
  EXIT,
  GOLD,
  HEALTH,
  inView,
  keyOf,
  SWORD,
  WALL,
} from '../../../../worlds/labyrinth/rules/maze.js';
import {
  directionOf,
  frontierOf,
  isFree,
  reachable,
} from '../../../../worlds/labyrinth/rules/routes.js';
import type { Point } from '../../../../worlds/scene.js';
import { isRich, type Target } from '../index.js';

// A way is worth the items on it and the unseen cells that it shows, each less for every step
// before it. All worth is counted in gold.

/** A lantern shows too little to pay for the action point that it costs. */
const WORTH = new Map([
  [GOLD, 1],
  [SWORD, 3],
  [ARMOUR, 4],
  [HEALTH, 0.5],
]);
const EXIT_WORTH = 3;
const UNSEEN_WORTH = 0.1;
const DISCOUNT = 0.8;

export const isArmed = ({ gear }: Knowledge): boolean =>
  gear.includes(SWORD) || gear.includes(ARMOUR);

export function worthOf({ tile }: Cell, known: Knowledge): number {
  return isRich(known) || known.gear.includes(tile) ? 0 : (WORTH.get(tile) ?? 0);
}

/** The way with the most to gain. Its `tile` is that of the first item on it, if there is one. */
export function bestProspect(known: Knowledge): Target | undefined {
  const ways = reachable(known, isFree);
  const [here] = ways;
  // A server may refuse it, and asking again would not help.
  if (here && worthOf(here.node, known) > 0 && !known.failed) return { tile: here.node.tile };
  const [unseenFrom, hopeAt] = [unseenIn(known), hopeIn(known, ways)];
  const sums = new Map<Reached<Cell> | undefined, Sum>();
  let best: { gain: number; way: Reached<Cell>; tile?: string } | undefined;
  for (const way of ways.slice(1)) {
    const { node, steps, before } = way;
    const { gain, shown, tile } = sums.get(before) ?? { gain: 0, shown: [] };
    const fresh = unseenFrom(node).filter((key) => !shown.includes(key));
    const worth = worthOf(node, known);
    const sum = {
      gain: gain + (worth + UNSEEN_WORTH * fresh.length) * DISCOUNT ** steps,
      shown: fresh.length > 0 ? [...shown, ...fresh] : shown,
      tile: tile ?? (worth > 0 ? node.tile : undefined),
    };
    sums.set(way, sum);
    const total = sum.gain + hopeAt(node) * DISCOUNT ** steps;
    if (total > (best?.gain ?? 0)) best = { gain: total, way, tile: sum.tile };
  }
  return best && { direction: directionOf(best.way), tile: best.tile };
}

/** What a way has brought so far. `shown` goes by `keyOf`. */
interface Sum {
  readonly gain: number;
  readonly shown: readonly number[];
  readonly tile?: string;
}

/** A view goes through walls. Where the known maze ends, a way may lead on to what was seen so. */
function hopeIn(known: Knowledge, ways: readonly Reached<Cell>[]): (from: Cell) => number {
  const inReach = new Set(ways.map(({ node }) => node));
  const exitWorth = isRich(known) || isArmed(known) ? EXIT_WORTH : 0;
  const prize = (cell: Cell): number => (cell.tile === EXIT ? exitWorth : worthOf(cell, known));
  const prizes = [...known.cells.values()].filter((cell) => !inReach.has(cell) && prize(cell) > 0);
  const isFrontier = frontierOf(known);
  return (from) =>
    (isFrontier(from) ? prizes : []).reduce((sum, cell) => {
      const steps = Math.abs(cell.x - from.x) + Math.abs(cell.y - from.y);
      return sum + prize(cell) * DISCOUNT ** steps;
    }, 0);
}

/** The cells that a view from somewhere would add, by `keyOf`. */
function unseenIn(known: Knowledge): (from: Point) => number[] {
  const radius = known.view.length >> 1;
  const isInside = insideOf([...known.cells.values()]);
  return ({ x, y }) => {
    const unseen = [];
    for (let dy = -radius; dy <= radius; dy++) {
      for (let dx = -radius; dx <= radius; dx++) {
        const point = { x: x + dx, y: y + dy };
        if (inView(dx, dy, radius) && !cellAt(known, point) && isInside(point))
          unseen.push(keyOf(point));
      }
    }
    return unseen;
  };
}

/** Wall that is two cells thick, beyond all known floor, is taken for the edge of the maze. */
function insideOf(cells: readonly Cell[]): (point: Point) => boolean {
  const floor = cells.filter(({ tile }) => tile !== WALL);
  const edge = (along: (point: Point) => number): number => {
    const farthest = (some: readonly Cell[]): number =>
      some.reduce((most, cell) => Math.max(most, along(cell)), -Infinity);
    return farthest(cells) - farthest(floor) >= 2 ? farthest(floor) : Infinity;
  };
  const [east, west] = [edge(({ x }) => x), -edge(({ x }) => -x)];
  const [south, north] = [edge(({ y }) => y), -edge(({ y }) => -y)];
  return ({ x, y }) => x >= west && x <= east && y >= north && y <= south;
}
