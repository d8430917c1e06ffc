import type { Knowledge } from '../../../worlds/labyrinth/rules/knowledge.js';
import { GEAR } from '../../../worlds/labyrinth/rules/maze.js';
import type { LabyrinthObservation } from '../entrant.js';

export function observationOf(known: Knowledge): LabyrinthObservation {
  const { view, at, goal = null, gold, hitPoints, actionPoints, gear, failed } = known;
  const items = gear.flatMap((item) => GEAR.get(item) ?? []);
  return { view, position: [at.x, at.y], goal, gold, hitPoints, actionPoints, gear: items, failed };
}
