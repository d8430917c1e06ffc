import type { Random } from '../../actors/random.js';
import type { Action } from '../../worlds/labyrinth/codec/messages.js';
import type { Knowledge } from '../../worlds/labyrinth/rules/knowledge.js';
import {
  ARMOUR,
  EXIT,
  GOLD,
  HEALTH,
  LANTERN,
  step,
  SWORD,
} from '../../worlds/labyrinth/rules/maze.js';
import {
  frontierOf,
  isFree,
  stalest,
  stepTo,
  waysTo,
  type Wanted,
} from '../../worlds/labyrinth/rules/routes.js';

/** Chooses the next action, straight after a LOOK. */
export type Behaviour = (knowledge: Knowledge, random: Random) => Action;

/** After this many failed attacks in a row, the target is taken to be in armour. */
const MAX_MISSES = 4;

function takes(knowledge: Knowledge, tiles: readonly string[]): (tile: string) => boolean {
  return (tile) => tiles.includes(tile) && !knowledge.gear.includes(tile);
}

function canHurt({ misses, gear }: Knowledge): boolean {
  return misses < MAX_MISSES || gear.includes(SWORD);
}

function stepAside(knowledge: Knowledge, random: Random): Action {
  const ways = waysTo(knowledge, isFree);
  return ways.length > 0 ? { type: 'move', direction: random.pick(ways) } : { type: 'endTurn' };
}

/** Goes round other players where it can, and else through them. */
function seek(knowledge: Knowledge, random: Random, wanted: Wanted): Action | undefined {
  let blocked = false;
  const clear: Wanted = (cell) => {
    blocked ||= cell.rival;
    return !cell.rival || wanted(cell);
  };
  const direction =
    stepTo(knowledge, wanted, clear) ??
    (blocked ? stepTo(knowledge, wanted, () => true) : undefined);
  if (!direction) return undefined;
  if (!knowledge.cellAt(step(knowledge.at, direction))?.rival) return { type: 'move', direction };
  if (canHurt(knowledge)) return { type: 'attack', direction };
  // Two who cannot hurt each other get past only if they do not mirror each other.
  return random.chance(0.3) ? { type: 'attack', direction } : stepAside(knowledge, random);
}

function fetch(knowledge: Knowledge, random: Random, tiles: readonly string[]): Action | undefined {
  const wanted = takes(knowledge, tiles);
  // A server may refuse it, and asking again would not help.
  if (wanted(knowledge.here) && !knowledge.lastFailed) return { type: 'pickUp' };
  return seek(knowledge, random, ({ tile }) => wanted(tile));
}

function hunt(knowledge: Knowledge, random: Random): Action | undefined {
  const inSight = knowledge.view.some((row) => row.includes('P'));
  if (!inSight || !canHurt(knowledge)) return undefined;
  return seek(knowledge, random, ({ rival, view }) => rival && view === knowledge.views);
}

function escape(knowledge: Knowledge, random: Random): Action | undefined {
  const { gold, goal = Infinity } = knowledge;
  return gold >= goal ? seek(knowledge, random, ({ tile }) => tile === EXIT) : undefined;
}

/** With the map known and no gold on it, the rest is in other pockets or under their feet. */
function prowl(knowledge: Knowledge, random: Random): Action {
  const target = stalest(knowledge);
  return (
    (knowledge.goal === undefined
      ? seek(knowledge, random, ({ tile }) => tile === EXIT)
      : undefined) ??
    fetch(knowledge, random, [GOLD, SWORD]) ??
    hunt(knowledge, random) ??
    seek(knowledge, random, (cell) => cell === target) ??
    stepAside(knowledge, random)
  );
}

function gather(knowledge: Knowledge, random: Random, extras: readonly string[]): Action {
  const { gold, goal = Infinity } = knowledge;
  return (
    (gold < goal ? fetch(knowledge, random, [GOLD, ...extras]) : undefined) ??
    seek(knowledge, random, frontierOf(knowledge)) ??
    prowl(knowledge, random)
  );
}

export const explorer: Behaviour = (knowledge, random) =>
  escape(knowledge, random) ?? gather(knowledge, random, []);

export const fighter: Behaviour = (knowledge, random) =>
  escape(knowledge, random) ??
  (knowledge.here === GOLD ? undefined : hunt(knowledge, random)) ??
  gather(knowledge, random, [SWORD, ARMOUR, HEALTH]);

export const wanderer: Behaviour = (knowledge, random) => {
  const item = takes(knowledge, [GOLD, HEALTH, SWORD, ARMOUR, LANTERN])(knowledge.here);
  const options: Action[] = [
    ...waysTo(knowledge, isFree).map((direction) => ({ type: 'move' as const, direction })),
    ...waysTo(knowledge, ({ rival }) => rival).map((direction) => ({
      type: 'attack' as const,
      direction,
    })),
    ...(item ? [{ type: 'pickUp' as const }] : []),
  ];
  return options.length > 0 ? random.pick(options) : { type: 'endTurn' };
};
