import { Skip, type Script } from '../../checking/script.js';
import type { Direction } from '../codec.js';
import { tileHere } from '../rules/knowledge.js';
import { EXIT, GEAR, GOLD } from '../rules/maze.js';
import { frontierOf, isFree, routeTo, waysTo, type Wanted } from '../rules/routes.js';
import type { TestClient } from './client.js';

/** A check gives up a walk after this long: the map is too large for it. */
const WALK_MS = 6000;

/** Cells that can be entered without ending the game. */
export function isSafe({ known }: TestClient): Wanted {
  return (cell) => isFree(cell) && (cell.tile !== EXIT || known.gold < (known.goal ?? 0));
}

export function freeWay(client: TestClient): Direction {
  const [direction] = waysTo(client.known, isSafe(client));
  if (!direction) throw new Skip('it needs free floor next to the player');
  return direction;
}

/** Explores until a wanted cell is one step away, and says which way. Nothing: there is none. */
export function* search(
  client: TestClient,
  wanted: Wanted,
  afterStep?: () => void,
): Script<Direction | undefined> {
  const { clock } = client.context.host;
  const deadlineMs = clock.now() + WALK_MS;
  while (clock.now() < deadlineMs) {
    const [known, safe] = [client.known, isSafe(client)];
    const [arrived] = waysTo(known, wanted);
    if (arrived) return arrived;
    const route =
      routeTo(known, wanted, (cell) => safe(cell) || wanted(cell)) ??
      routeTo(known, frontierOf(known), safe);
    if (!route) return undefined;
    yield* client.move(route.direction);
    afterStep?.();
    if (client.known.ending) throw new Skip('the game ended on the way');
  }
  throw new Skip(`the map is too large to search in ${WALK_MS} ms`);
}

export function* approach(client: TestClient, what: string, wanted: Wanted): Script<Direction> {
  const direction = yield* search(client, wanted);
  if (!direction) throw new Skip(`it needs ${what} within reach`);
  return direction;
}

export function toRival(client: TestClient): Script<Direction> {
  return approach(client, 'the other player', ({ rival }) => rival);
}

export function* standOn(client: TestClient, item: string): Script {
  if (tileHere(client.known) === item) return;
  const what = GEAR.get(item) ?? (item === GOLD ? 'gold' : `a tile ${item}`);
  const direction = yield* approach(client, what, ({ tile, rival }) => tile === item && !rival);
  yield* client.move(direction);
}

export function* fetch(client: TestClient, item: string): Script {
  yield* standOn(client, item);
  yield* client.act('PICKUP', 'succeed');
}
