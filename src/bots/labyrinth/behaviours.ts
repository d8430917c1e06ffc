import type { Random } from '../../actors/random.js';
import type { Action } from '../../worlds/labyrinth/codec/messages.js';
import type { Memory } from '../../worlds/labyrinth/rules/knowledge.js';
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
export type Tactic = (memory: Memory, random: Random) => Action;

/** After this many failed attacks in a row, the target is taken to be in armour. */
const MAX_MISSES = 4;

function takes(memory: Memory, tiles: readonly string[]): (tile: string) => boolean {
  return (tile) => tiles.includes(tile) && !memory.gear.includes(tile);
}

function canHurt({ misses, gear }: Memory): boolean {
  return misses < MAX_MISSES || gear.includes(SWORD);
}

function stepAside(memory: Memory, random: Random): Action {
  const ways = waysTo(memory, isFree);
  return ways.length > 0 ? { type: 'move', direction: random.pick(ways) } : { type: 'endTurn' };
}

/** Goes round other players where it can, and else through them. */
function seek(memory: Memory, random: Random, wanted: Wanted): Action | undefined {
  let blocked = false;
  const clear: Wanted = (cell) => {
    blocked ||= cell.rival;
    return !cell.rival || wanted(cell);
  };
  const direction =
    stepTo(memory, wanted, clear) ?? (blocked ? stepTo(memory, wanted, () => true) : undefined);
  if (!direction) return undefined;
  if (!memory.cellAt(step(memory.at, direction))?.rival) return { type: 'move', direction };
  if (canHurt(memory)) return { type: 'attack', direction };
  // Two who cannot hurt each other get past only if they do not mirror each other.
  return random.chance(0.3) ? { type: 'attack', direction } : stepAside(memory, random);
}

function fetch(memory: Memory, random: Random, tiles: readonly string[]): Action | undefined {
  const wanted = takes(memory, tiles);
  // A server may refuse it, and asking again would not help.
  if (wanted(memory.here) && !memory.lastFailed) return { type: 'pickUp' };
  return seek(memory, random, ({ tile }) => wanted(tile));
}

function hunt(memory: Memory, random: Random): Action | undefined {
  const inSight = memory.view.some((row) => row.includes('P'));
  if (!inSight || !canHurt(memory)) return undefined;
  return seek(memory, random, ({ rival, view }) => rival && view === memory.views);
}

function escape(memory: Memory, random: Random): Action | undefined {
  const { gold, goal = Infinity } = memory;
  return gold >= goal ? seek(memory, random, ({ tile }) => tile === EXIT) : undefined;
}

/** With the map known and no gold on it, the rest is in other pockets or under their feet. */
function prowl(memory: Memory, random: Random): Action {
  const target = stalest(memory);
  return (
    (memory.goal === undefined ? seek(memory, random, ({ tile }) => tile === EXIT) : undefined) ??
    fetch(memory, random, [GOLD, SWORD]) ??
    hunt(memory, random) ??
    seek(memory, random, (cell) => cell === target) ??
    stepAside(memory, random)
  );
}

function gather(memory: Memory, random: Random, extras: readonly string[]): Action {
  const { gold, goal = Infinity } = memory;
  return (
    (gold < goal ? fetch(memory, random, [GOLD, ...extras]) : undefined) ??
    seek(memory, random, frontierOf(memory)) ??
    prowl(memory, random)
  );
}

export const explorer: Tactic = (memory, random) =>
  escape(memory, random) ?? gather(memory, random, []);

export const fighter: Tactic = (memory, random) =>
  escape(memory, random) ??
  (memory.here === GOLD ? undefined : hunt(memory, random)) ??
  gather(memory, random, [SWORD, ARMOUR, HEALTH]);

export const wanderer: Tactic = (memory, random) => {
  const item = takes(memory, [GOLD, HEALTH, SWORD, ARMOUR, LANTERN])(memory.here);
  const options: Action[] = [
    ...waysTo(memory, isFree).map((direction) => ({ type: 'move' as const, direction })),
    ...waysTo(memory, ({ rival }) => rival).map((direction) => ({
      type: 'attack' as const,
      direction,
    })),
    ...(item ? [{ type: 'pickUp' as const }] : []),
  ];
  return options.length > 0 ? random.pick(options) : { type: 'endTurn' };
};
