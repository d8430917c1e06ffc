import type { Random } from '../../../actors/random.js';
import type { Point } from '../../scene.js';
import { DIRECTIONS } from '../codec.js';
import { EXIT, FLOOR, GEAR, GOLD, HEALTH, keyOf, step, WALL, type Maze } from './maze.js';

export interface MazeSpec {
  readonly width: number;
  readonly height: number;
  readonly goal: number;
  readonly players: number;
}

/** Enough for one of the players to reach the goal, however the gold is shared out. */
const goldFor = ({ goal, players }: MazeSpec): number => Math.max(goal, players * (goal - 1) + 1);
const ITEMS = [EXIT, HEALTH, HEALTH, ...GEAR.keys()];
/** The share of spare walls that are opened, so that players can get round one another. */
const LOOPS = 0.25;

/** Whether the items leave a third of the floor to start on. */
export function hasRoom(spec: MazeSpec): boolean {
  const { width, height } = spec;
  const floor = 2 * ((width - 1) >> 1) * ((height - 1) >> 1) - 1;
  return goldFor(spec) + ITEMS.length <= (2 * floor) / 3;
}

/** A maze in which every cell can be reached from every other, so that it can be won. */
export function generate(spec: MazeSpec, random: Random): Maze {
  const { width, height, goal } = spec;
  const open = random.shuffled(dig(spec, random));
  const items = [...ITEMS, ...Array<string>(goldFor(spec)).fill(GOLD)];
  const tiles = new Map(open.map((cell, n) => [keyOf(cell), items[n] ?? FLOOR]));
  const rows = Array.from({ length: height }, (_, y) =>
    Array.from({ length: width }, (_, x) => tiles.get(keyOf({ x, y })) ?? WALL).join(''),
  );
  return { name: 'Labyrinth', goal, rows, starts: open.slice(items.length) };
}

/** Rooms lie on odd coordinates. A random walk that backtracks opens the doors between them. */
function dig({ width, height }: MazeSpec, random: Random): Point[] {
  const inside = ({ x, y }: Point): boolean => x > 0 && y > 0 && x < width - 1 && y < height - 1;
  const first = { x: 1, y: 1 };
  const open = new Map([[keyOf(first), first]]);
  const trail = [first];
  for (let here; (here = trail.at(-1));) {
    const from = here;
    const ways = DIRECTIONS.map((direction) => {
      const door = step(from, direction);
      return { door, room: step(door, direction) };
    }).filter(({ door, room }) => inside(room) && !open.has(keyOf(door)));
    const fresh = ways.filter(({ room }) => !open.has(keyOf(room)));
    if (fresh.length > 0) {
      const { door, room } = random.pick(fresh);
      open.set(keyOf(door), door).set(keyOf(room), room);
      trail.push(room);
    } else {
      for (const { door } of ways) if (random.chance(LOOPS / 2)) open.set(keyOf(door), door);
      trail.pop();
    }
  }
  return [...open.values()];
}
