// What the champion knows of the robot that it fights, and what it concludes from that. A look shows
// only a place. The rest comes from the replies to its own hits, and from counting those it takes.
import {
  LEFT_OF,
  same,
  stepsBetween,
  turnsBetween,
  type Heading,
} from '../../../worlds/engines/compass.js';
import type { Data, Kit } from '../../../worlds/robot-world/codec/messages.js';
import { rangeOf } from '../../../worlds/robot-world/rules/index.js';
import { placeOf, type Memory } from '../../../worlds/robot-world/view/memory.js';
import type { Point } from '../../../worlds/scene.js';
import { STANDARD_KIT } from '../client/index.js';
import { isInSight, wayTo } from './manoeuvres.js';

/** To get out of a line takes a turn and a move. */
const ESCAPE_ACTIONS = 2;
const AMBUSH_MS = 25_000;

export interface Rival {
  readonly name?: string | undefined;
  /** Where it was last seen, until a look shows that it has gone. */
  readonly position?: Point | undefined;
  readonly direction?: Heading | undefined;
  readonly seenMs: number;
  /** Known once it is hit. */
  readonly shields?: number | undefined;
  readonly shots: number;
  /** The most shots that its gun seems to hold. */
  readonly gun: number;
  /** When its reload or repair should be over. */
  readonly readyMs: number;
  /** It is known to repair when it is left alone. */
  readonly repairs: boolean;
  /** Since the champion last hit it, it has been seen neither to move nor to fire anew. */
  readonly isStill: boolean;
  /** It is known to move. */
  readonly roams: boolean;
}

export const STRANGER: Rival = {
  seenMs: 0,
  shots: STANDARD_KIT.shots,
  gun: STANDARD_KIT.shots,
  readyMs: 0,
  repairs: false,
  isStill: false,
  roams: false,
};

export interface Knowledge {
  readonly memory: Memory;
  readonly rival: Rival;
  readonly nowMs: number;
  /** The time from one of its own shots to the next. */
  readonly paceMs: number;
}

const jobMs = ({ terms }: Memory, job: 'reload' | 'repair'): number => 1000 * (terms[job] ?? 0);

export function afterLook(known: Knowledge, before: Memory): Rival {
  const { memory, rival, nowMs } = known;
  const [foe] = memory.foes;
  if (!foe) {
    const isGone = rival.position && isInSight(memory, memory.state.position, rival.position);
    return isGone ? { ...rival, position: undefined, isStill: false, roams: true } : rival;
  }
  const position = placeOf(memory.state, foe);
  const hasStayed = rival.position !== undefined && same(position, rival.position);
  // A robot that drives into a line faces across it.
  const isNew = before.foes.length === 0 && before.chart.looks > 0;
  const hasEntered = isNew && same(before.state.position, memory.state.position);
  const mayHaveTurned = !isNew && nowMs >= rival.readyMs;
  const wasAway = nowMs - rival.seenMs > jobMs(memory, 'reload');
  const hasReloaded = wasAway || (rival.shots === 0 && nowMs >= rival.readyMs);
  const isRepairing = wasAway && hasStayed && mayBeRepairing(known);
  return {
    ...rival,
    position,
    direction: hasEntered
      ? LEFT_OF[foe.direction]
      : hasStayed && !mayHaveTurned
        ? rival.direction
        : undefined,
    roams: rival.roams || hasEntered || (rival.position !== undefined && !hasStayed),
    seenMs: nowMs,
    isStill: rival.isStill && hasStayed,
    shots: hasReloaded ? rival.gun : rival.shots,
    readyMs: isRepairing ? rival.seenMs + jobMs(memory, 'repair') : rival.readyMs,
  };
}

/** The reply to a hit tells the victim's whole state. */
export function afterHitting(known: Knowledge, { robot: name, state = {} }: Data): Rival {
  const { memory, nowMs } = known;
  const rival = (known.rival.name ?? name) === name ? known.rival : STRANGER;
  const { position, direction, shields, shots = rival.shots, status } = state;
  if (status === 'DEAD') return STRANGER;
  const job = status === 'REPAIRING' ? 'repair' : status === 'RELOADING' ? 'reload' : undefined;
  const guessMs = job && nowMs + jobMs(memory, job) / 2;
  return {
    isStill: true,
    roams: rival.roams,
    name,
    position,
    direction,
    shields,
    shots,
    seenMs: nowMs,
    gun: Math.max(rival.gun, shots),
    readyMs: guessMs ? Math.max(rival.readyMs, guessMs) : shots > 0 ? 0 : reloadedMs(known),
    repairs: rival.repairs || job === 'repair' || (shields ?? 0) >= (rival.shields ?? Infinity),
  };
}

/** A hit from far away shows that the gun holds few shots. */
export function afterBeingHit(known: Knowledge): Rival {
  const { memory, rival } = known;
  const reach = memory.foes[0]?.distance ?? 1;
  const gun = Math.max(1, Math.min(rival.gun, 6 - reach));
  const shots = Math.max(0, Math.min(rival.shots, gun) - 1);
  const isStill = rival.isStill && rival.shots < rival.gun;
  return { ...rival, isStill, gun, shots, readyMs: shots > 0 ? 0 : reloadedMs(known) };
}

function reloadedMs({ memory, nowMs, paceMs }: Knowledge): number {
  return nowMs + paceMs + jobMs(memory, 'reload');
}

const isWeak = ({ memory, rival }: Knowledge): boolean =>
  (rival.shields ?? Infinity) < memory.kit.shots;

/** It was left badly hurt a moment ago, and is known to repair, or would otherwise have moved on. */
export function mayBeRepairing(known: Knowledge): boolean {
  const { memory, rival, nowMs } = known;
  const isRecent = nowMs - rival.seenMs < jobMs(memory, 'repair');
  return (rival.repairs || rival.roams) && rival.isStill && isWeak(known) && isRecent;
}

/** It is badly hurt, and has gone looking instead of repairing. */
export function mayComeBy(known: Knowledge): boolean {
  const { memory, rival, nowMs } = known;
  // The first shot is of no use to one that the answer would destroy.
  const canRisk = memory.state.shields >= Math.max(1, rival.shields ?? 0);
  return (
    canRisk && !rival.isStill && !rival.repairs && isWeak(known) && nowMs - rival.seenMs < AMBUSH_MS
  );
}

/** Whether the champion would fire the last shot, if both stood and traded them from now on. */
export function winsExchange(known: Knowledge): boolean {
  const { memory, rival, paceMs } = known;
  const { state, kit, terms } = memory;
  const reload = Math.ceil(jobMs(memory, 'reload') / paceMs);
  const toDestroy = (shields: number, shots: number, gun: number): number =>
    shields + 1 + reload * Math.ceil(Math.max(0, shields + 1 - shots) / gun);
  const target = rival.position ?? state.position;
  const own =
    toAim(state.position, state.direction, kit, target) +
    toDestroy(rival.shields ?? terms.shields ?? kit.shields, state.shots, kit.shots);
  return own < respite(known) + toDestroy(state.shields, rival.shots || rival.gun, rival.gun);
}

/** Whether the champion can fire once more, and still get away alive. */
export function canLinger(known: Knowledge): boolean {
  const { memory, rival } = known;
  return (rival.shots || rival.gun) <= memory.state.shields || respite(known) > ESCAPE_ACTIONS;
}

/** How many actions pass before the rival can fire. */
function respite({ memory: { state }, rival, nowMs, paceMs }: Knowledge): number {
  const busy = Math.ceil(Math.max(0, rival.readyMs - nowMs) / paceMs);
  const gun = { shields: 0, shots: rival.gun };
  return busy + toAim(rival.position ?? state.position, rival.direction, gun, state.position);
}

/** The turns, and the move into range. A robot whose heading is unknown is taken to face its target. */
function toAim(from: Point, facing: Heading | undefined, kit: Kit, target: Point): number {
  const distance = stepsBetween(from, target);
  const way = wayTo(from, target);
  return (facing && way ? turnsBetween(facing, way) : 0) + (distance > rangeOf(kit) ? 1 : 0);
}
