import { Skip, type Script } from '../../checking/check.js';
import { EXIT, GEAR, GOLD, WALL, type Direction } from '../rules/maze.js';
import { frontierOf, isFree, stepTo, waysTo, type Wanted } from '../rules/routes.js';
import type { Visitor } from './client.js';

/** A check gives up a walk after this long: the map is too large for it. */
const WALK_MS = 6000;

/** Cells that can be entered without ending the game. */
export function isSafe({ memory }: Visitor): Wanted {
  return (cell) => isFree(cell) && (cell.tile !== EXIT || memory.gold < (memory.goal ?? 0));
}

export function wayTo(visitor: Visitor, what: string, wanted: Wanted): Direction {
  const [direction] = waysTo(visitor.memory, wanted);
  if (!direction) throw new Skip(`it needs ${what} next to the player`);
  return direction;
}

export function freeWay(visitor: Visitor): Direction {
  return wayTo(visitor, 'free floor', isSafe(visitor));
}

/** Explores until a wanted cell is one step away, and says which way. Nothing: there is none. */
export function* search(
  visitor: Visitor,
  wanted: Wanted,
  afterStep?: () => void,
): Script<Direction | undefined> {
  const { memory, visit } = visitor;
  const safe = isSafe(visitor);
  const deadlineMs = visit.host.clock.now() + WALK_MS;
  while (visit.host.clock.now() < deadlineMs) {
    const [arrived] = waysTo(memory, wanted);
    if (arrived) return arrived;
    const direction =
      stepTo(memory, wanted, (cell) => safe(cell) || wanted(cell)) ??
      stepTo(memory, frontierOf(memory), safe);
    if (!direction) return undefined;
    yield* visitor.act(`MOVE ${direction}`, 'succeed');
    afterStep?.();
    if (memory.ending) throw new Skip('the game ended on the way');
  }
  throw new Skip(`the map is too large to search in ${WALK_MS} ms`);
}

export function* approach(visitor: Visitor, what: string, wanted: Wanted): Script<Direction> {
  const direction = yield* search(visitor, wanted);
  if (!direction) throw new Skip(`it needs ${what} within reach`);
  return direction;
}

export function toWall(visitor: Visitor): Script<Direction> {
  return approach(visitor, 'a wall', ({ tile }) => tile === WALL);
}

export function toRival(visitor: Visitor): Script<Direction> {
  return approach(visitor, 'the other player', ({ rival }) => rival);
}

export function* standOn(visitor: Visitor, item: string): Script {
  if (visitor.memory.here === item) return;
  const what = GEAR.get(item) ?? (item === GOLD ? 'gold' : `a tile ${item}`);
  const direction = yield* approach(visitor, what, ({ tile, rival }) => tile === item && !rival);
  yield* visitor.act(`MOVE ${direction}`, 'succeed');
}

export function* fetch(visitor: Visitor, item: string): Script {
  yield* standOn(visitor, item);
  yield* visitor.act('PICKUP', 'succeed');
}
