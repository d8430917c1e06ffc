import type { Knowledge } from '../../../worlds/labyrinth/rules/knowledge.js';
import { GEAR } from '../../../worlds/labyrinth/rules/maze.js';
import type { Json } from '../../../worlds/world.js';

/** What an entrant is shown before each action. */
export function observationOf(known: Knowledge): Record<string, Json> {
  const { view, at, goal = null, gold, hitPoints, actionPoints, gear, failed } = known;
  const items = gear.map((item) => GEAR.get(item) ?? item);
  return { view, position: [at.x, at.y], goal, gold, hitPoints, actionPoints, gear: items, failed };
}
