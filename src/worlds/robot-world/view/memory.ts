import { ahead, same, stepsBetween } from '../../engines/compass.js';
import type { Point } from '../../scene.js';
import type { Data, Kit, Move, Ok, Order, Sighting, State } from '../codec/messages.js';
import { updated } from '../codec/responses.js';
import { headingOf } from '../rules/index.js';
import { contains, ORIGIN } from '../settings/terrain.js';
import {
  BLANK_CHART,
  chartedAt,
  USUAL_VISIBILITY,
  withEdge,
  withLook,
  type Chart,
} from './chart.js';

/** For how many looks a cell is shunned where a move was stopped. */
const BUMP_LOOKS = 8;

export const UNLAUNCHED: State = {
  position: ORIGIN,
  direction: 'NORTH',
  shields: 0,
  shots: 0,
  status: 'NORMAL',
};

/** All that a client has been told about its robot and the world. */
export interface Memory {
  readonly state: State;
  readonly kit: Kit;
  /** The robots of the last look, nearest first. */
  readonly foes: readonly Sighting[];
  /** Where a robot was last seen, until that place is reached. */
  readonly quarry: Point | undefined;
  readonly objects: readonly Sighting[];
  /** Cells at which a move was stopped, and the last look for which each is shunned. */
  readonly bumps: readonly (Point & { readonly until: number })[];
  /** What the launch told of the world. */
  readonly terms: Data;
  readonly chart: Chart;
}

export const BLANK_MEMORY: Memory = {
  state: UNLAUNCHED,
  kit: UNLAUNCHED,
  foes: [],
  quarry: undefined,
  objects: [],
  bumps: [],
  terms: {},
  chart: BLANK_CHART,
};

export function memoryOfLaunch({ data, state: told }: Ok, { shields, shots }: Kit): Memory {
  const state = updated({ ...UNLAUNCHED, shields, shots, position: data.position ?? ORIGIN }, told);
  const chart = { ...BLANK_CHART, visibility: data.visibility ?? USUAL_VISIBILITY };
  return { ...BLANK_MEMORY, state, kit: state, terms: data, chart };
}

/** `order` is the last one given, which the message need not answer. */
export function learn(before: Memory, { data, state }: Ok, order?: Order): Memory {
  const memory = { ...before, state: updated(before.state, state) };
  const isView = data.message === undefined || order?.type === 'look';
  if (isView && data.objects) return looked(memory, data.objects);
  return data.message && order && 'steps' in order ? moved(memory, order, data.message) : memory;
}

/** Neither the chart, nor a robot in sight, nor a recent bump speaks against this cell. */
export function isOpen({ chart, bumps, foes, state }: Memory, cell: Point): boolean {
  return (
    contains(chart.bounds, cell) &&
    !chartedAt(chart, cell)?.feature &&
    !bumps.some((bump) => same(bump, cell)) &&
    !foes.some((foe) => same(placeOf(state, foe), cell))
  );
}

export function placeOf({ position }: State, { direction, distance }: Sighting): Point {
  return ahead(position, direction, distance);
}

function looked(memory: Memory, objects: readonly Sighting[]): Memory {
  const { state } = memory;
  const chart = withLook(memory.chart, state.position, objects);
  const foes = objects
    .filter(({ type }) => type === 'ROBOT')
    .sort((a, b) => a.distance - b.distance);
  const isReached = memory.quarry && stepsBetween(memory.quarry, state.position) <= 1;
  const quarry = foes[0] ? placeOf(state, foes[0]) : isReached ? undefined : memory.quarry;
  const bumps = memory.bumps.filter(({ until }) => until >= chart.looks);
  return { ...memory, chart, objects, foes, quarry, bumps };
}

function moved(memory: Memory, order: Move, message: string): Memory {
  const { position, direction } = memory.state;
  const heading = headingOf(order, direction);
  let { chart, bumps } = memory;
  if (/edge/i.test(message))
    chart = { ...chart, bounds: withEdge(chart.bounds, position, heading) };
  else if (message === 'Obstructed') {
    bumps = [...bumps, { ...ahead(position, heading), until: chart.looks + BUMP_LOOKS }];
  }
  return { ...memory, chart, bumps, objects: [], foes: [] };
}
