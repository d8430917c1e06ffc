// What the spec says that a move, a shot and a look meet on a known map. Like the state of a
// robot, it is worked out apart from the rules that it checks.
import { ahead, HEADINGS, type Heading } from '../../engines/compass.js';
import type { Point } from '../../scene.js';
import type { Sighting, Thing } from '../codec/messages.js';
import type { Settings } from '../settings/index.js';

type Ground = (cell: Point) => Thing | undefined;

/** The things in a line from a cell, up to the first that nothing passes. */
function along(ground: Ground, from: Point, direction: Heading, reach: number): Sighting[] {
  const met: Sighting[] = [];
  for (let distance = 1; distance <= reach; distance++) {
    const type = ground(ahead(from, direction, distance));
    if (type) met.push({ direction, type, distance });
    if (type === 'OBSTACLE' || type === 'ROBOT' || type === 'EDGE') break;
  }
  return met;
}

export function endOfMove(
  ground: Ground,
  from: Point,
  heading: Heading,
  steps: number,
): { position: Point; message: string } {
  const [first] = along(ground, from, heading, steps);
  if (!first) return { position: ahead(from, heading, steps), message: 'Done' };
  const messages: Record<Thing, string> = {
    PIT: 'Fell',
    MINE: 'Mine',
    OBSTACLE: 'Obstructed',
    ROBOT: 'Obstructed',
    EDGE: `At the ${heading} edge`,
  };
  const enters = first.type === 'PIT' || first.type === 'MINE';
  const position = ahead(from, heading, first.distance - (enters ? 0 : 1));
  return { position, message: messages[first.type] };
}

export function targetOf(
  ground: Ground,
  from: Point,
  heading: Heading,
  maxShots: number,
): Sighting | undefined {
  const range = [5, 5, 4, 3, 2][maxShots] ?? 1;
  return along(ground, from, heading, range).find(({ type }) => type === 'ROBOT');
}

export function viewFrom(ground: Ground, from: Point, settings: Settings): Sighting[] {
  const { visibility, edgeDistance } = settings;
  return HEADINGS.flatMap((direction) => along(ground, from, direction, visibility + 1))
    .map((seen) =>
      seen.type === 'EDGE' ? { ...seen, distance: seen.distance - 1 + edgeDistance } : seen,
    )
    .filter(({ type, distance }) => distance * (type === 'MINE' ? 4 : 1) <= visibility);
}
