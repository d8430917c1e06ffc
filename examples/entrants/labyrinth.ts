// A Labyrinth player as a module: botworlds arena labyrinth explorer <this file>
// It walks to the nearest thing that it wants. To do better, pick up the sword (S) and the armour
// (A), strike first, or stand where the others must pass.
import type { LabyrinthMove, LabyrinthObservation, Strategy } from 'botworlds';

const STEPS = { N: [0, -1], E: [1, 0], S: [0, 1], W: [-1, 0] } as const;
const DIRECTIONS = ['N', 'E', 'S', 'W'] as const;
type Direction = (typeof DIRECTIONS)[number];

const walker: Strategy<LabyrinthObservation, LabyrinthMove> = (random) => {
  // One mind plays one game, so it may remember the tiles that it has seen, by "x,y".
  const tiles = new Map<string, string>();

  /** The first step of a shortest way to such a tile, where `undefined` is one not yet seen. */
  function stepTowards(wanted: string | undefined, x: number, y: number): Direction | undefined {
    const queue: { x: number; y: number; first?: Direction }[] = [{ x, y }];
    const reached = new Set([`${x},${y}`]);
    for (const from of queue) {
      for (const direction of DIRECTIONS) {
        const [dx, dy] = STEPS[direction];
        const next = { x: from.x + dx, y: from.y + dy, first: from.first ?? direction };
        const key = `${next.x},${next.y}`;
        if (reached.has(key)) continue;
        reached.add(key);
        if (tiles.get(key) === wanted) return next.first;
        if (tiles.has(key) && tiles.get(key) !== '#') queue.push(next);
      }
    }
    return undefined;
  }

  // This is called before each action of its turn.
  return ({ view, position: [x, y], gold, goal }) => {
    const radius = view.length >> 1;
    const seen = (dx: number, dy: number): string => view[radius + dy]?.[radius + dx] ?? 'X';
    for (let dy = -radius; dy <= radius; dy++) {
      for (let dx = -radius; dx <= radius; dx++) {
        const [key, tile] = [`${x + dx},${y + dy}`, seen(dx, dy)];
        // X is out of sight, and P is a player, who hides the tile below.
        if (tile !== 'X') tiles.set(key, tile === 'P' ? (tiles.get(key) ?? '.') : tile);
      }
    }
    if (seen(0, 0) === 'G') return 'PICKUP';
    const wanted = goal !== null && gold >= goal ? 'E' : 'G';
    const direction =
      stepTowards(wanted, x, y) ??
      stepTowards(undefined, x, y) ??
      random.pick(DIRECTIONS.filter((way) => seen(STEPS[way][0], STEPS[way][1]) !== '#'));
    const [dx, dy] = STEPS[direction];
    return seen(dx, dy) === 'P' ? `ATTACK ${direction}` : `MOVE ${direction}`;
  };
};

export default walker;
