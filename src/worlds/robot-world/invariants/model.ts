import type { Violate } from '../../checker.js';
import { ahead, OPPOSITE, same } from '../../engines/compass.js';
import type { Point } from '../../scene.js';
import {
  ERRORS,
  isJob,
  nameKey,
  type Kit,
  type Launch,
  type Ok,
  type Order,
  type Refusal,
  type Request,
  type Response,
  type Sighting,
  type State,
  type Thing,
} from '../codec/messages.js';
import type { Settings } from '../settings/index.js';
import {
  cellKey,
  formatPoint,
  ORIGIN,
  terrainOf,
  type Layout,
  type Terrain,
} from '../settings/terrain.js';
import { endOfMove, targetOf, viewFrom } from './sight.js';
import { afterHits, afterOrder, stateBreach } from './state.js';

export interface RobotModel {
  readonly name: string;
  /** The robots of its connection. */
  readonly team: Set<RobotModel>;
  readonly kit: Kit;
  state: State;
  /** When its job ends, while it has one. */
  dueMs?: number;
}

/** The limits that the manual states: robots in all, and on one connection. */
const MAX_ROBOTS = 20_000;
const MAX_ROBOTS_EACH = 1000;

const REFUSAL_INVARIANTS: Partial<Record<Refusal, string>> = {
  noRobot: 'dead-do-nothing',
  noSpace: 'one-to-a-cell',
  busy: 'busy',
};

/** Keeps a world of its own from the requests, and holds each reply against it. */
export class WorldModel {
  /** The robots that were hit, as they were then. Whoever has checked them takes them out. */
  readonly hits: Pick<RobotModel, 'name' | 'state'>[] = [];
  readonly robots = new Map<string, RobotModel>();
  private readonly occupants = new Map<number, RobotModel>();
  private readonly terrain: Terrain;
  private readonly radius: number;

  constructor(
    layout: Layout,
    private readonly settings: Settings,
    private readonly slackMs: number,
    private readonly violate: Violate,
  ) {
    this.terrain = terrainOf(layout);
    this.radius = layout.radius;
  }

  private readonly ground = (cell: Point): Thing | undefined => {
    if (Math.max(Math.abs(cell.x), Math.abs(cell.y)) > this.radius) return 'EDGE';
    return this.occupants.has(cellKey(cell)) ? 'ROBOT' : this.terrain.get(cellKey(cell));
  };

  answered(team: Set<RobotModel>, request: Request, reply: Response, nowMs: number): void {
    const robot = this.robots.get(nameKey(request.robot));
    const due = this.refusalFor(team, request, robot);
    const got = reply.type === 'error' ? reply.message : reply.type;
    if (got !== (due ? ERRORS[due] : 'ok')) {
      const invariant = (due && REFUSAL_INVARIANTS[due]) ?? 'right-reply';
      const expected = due ? ERRORS[due] : 'ok';
      return this.violate(
        invariant,
        `${request.robot}'s ${request.type} got "${got}", not "${expected}"`,
      );
    }
    if (robot && nowMs > (robot.dueMs ?? Infinity) + this.slackMs) {
      this.violate('job-time', `${robot.name} is still ${robot.state.status}`);
    }
    if (reply.type !== 'ok') return;
    if (request.type === 'launch') this.launched(team, request, reply);
    else if (robot) this.obeyed(robot, request, reply, nowMs);
  }

  finished(robot: RobotModel, told: State, nowMs: number): void {
    if (Math.abs(nowMs - (robot.dueMs ?? Infinity)) > this.slackMs + 1e-6) {
      this.violate('job-time', `${robot.name} was done at ${nowMs} ms, not ${robot.dueMs}`);
    }
    const { kit, state } = robot;
    const rested: State = { ...state, status: 'NORMAL' };
    robot.dueMs = undefined;
    if (state.status === 'REPAIRING') this.update(robot, { ...rested, shields: kit.shields }, told);
    else if (state.status === 'RELOADING')
      this.update(robot, { ...rested, shots: kit.shots }, told);
    else this.laidMine(robot, rested, told);
  }

  remove(robot: RobotModel): void {
    this.robots.delete(nameKey(robot.name));
    robot.team.delete(robot);
    this.occupants.delete(cellKey(robot.state.position));
  }

  private refusalFor(
    team: Set<RobotModel>,
    { type }: Request,
    robot?: RobotModel,
  ): Refusal | undefined {
    if (type === 'launch') {
      const { radius, terrain } = this;
      const room = Math.min(MAX_ROBOTS, (2 * radius + 1) ** 2 - terrain.size);
      const full = this.robots.size >= room || team.size >= MAX_ROBOTS_EACH;
      return robot ? 'nameTaken' : full ? 'noSpace' : undefined;
    }
    if (robot?.team !== team) return 'noRobot';
    if (robot.state.status !== 'NORMAL' && type !== 'look' && type !== 'state') return 'busy';
    const mayLay = robot.kit.shots === 0 || this.settings.anyoneMines;
    return type === 'mine' && !mayLay ? 'noMines' : undefined;
  }

  private launched(team: Set<RobotModel>, request: Launch & Request, { state: told }: Ok): void {
    const { settings, ground } = this;
    const position = (ground(ORIGIN) && told.position) || ORIGIN;
    const kit = {
      shields: Math.min(request.shields, settings.shields),
      shots: Math.min(request.shots, settings.shots),
    };
    const state: State = { position, direction: 'NORTH', ...kit, status: 'NORMAL' };
    const robot = { name: request.robot, team, kit, state };
    this.expect('one-to-a-cell', robot, 'found', 'nothing', ground(position) ?? 'nothing');
    this.robots.set(nameKey(robot.name), robot);
    team.add(robot);
    this.update(robot, state, told);
  }

  private obeyed(robot: RobotModel, order: Order, reply: Ok, nowMs: number): void {
    const { ground } = this;
    const { position, direction } = robot.state;
    const { data } = reply;
    if ('steps' in order) {
      const heading = order.type === 'back' ? OPPOSITE[direction] : direction;
      const end = endOfMove(ground, position, heading, order.steps);
      const reached = reply.state.position ?? position;
      const [truth, told] = [
        `${end.message} ${formatPoint(end.position)}`,
        `${data.message} ${formatPoint(reached)}`,
      ];
      const shared =
        !same(reached, position) && ['ROBOT', 'OBSTACLE'].includes(ground(reached) ?? '');
      this.expect(shared ? 'one-to-a-cell' : 'movement', robot, 'was told', truth, told);
    } else if (order.type === 'look') {
      const truth = listed(viewFrom(ground, position, this.settings));
      this.expect('true-view', robot, 'saw', truth, listed(data.objects ?? []));
    } else if (order.type === 'fire') {
      this.fired(robot, reply);
    } else if (isJob(order.type)) {
      robot.dueMs = nowMs + this.settings[`${order.type}Time`];
    }
    this.update(robot, afterOrder(robot.state, order, reply), reply.state);
    if (data.message === 'Mine') this.hits.push({ ...robot });
  }

  private fired(shooter: RobotModel, { data }: Ok): void {
    const { position, direction, shots } = shooter.state;
    const target = shots > 0 && targetOf(this.ground, position, direction, shooter.kit.shots);
    const victim =
      target && this.occupants.get(cellKey(ahead(position, direction, target.distance)));
    const told = data.message === 'Hit' ? `Hit ${data.robot} at ${data.distance}` : data.message;
    const truth = victim ? `Hit ${victim.name} at ${target.distance}` : 'Miss';
    this.expect('true-shot', shooter, 'was told', truth, told ?? 'nothing');
    if (!victim) return;
    this.update(victim, afterHits(victim.state, 1), data.state ?? {});
    this.hits.push({ ...victim });
  }

  private laidMine(robot: RobotModel, state: State, told: State): void {
    const { position, message } = endOfMove(this.ground, state.position, state.direction, 1);
    const stuck = same(position, state.position);
    const moved: State = { ...state, position, ...(message === 'Fell' && { status: 'DEAD' }) };
    this.update(robot, stuck || message === 'Mine' ? afterHits(moved, 3) : moved, told);
    if (!stuck) this.terrain.set(cellKey(state.position), 'MINE');
    if (message !== 'Done') this.hits.push({ ...robot });
  }

  private update(robot: RobotModel, truth: State, told: Partial<State>): void {
    const breach = stateBreach(truth, told);
    if (breach) this.expect(breach.invariant, robot, 'has', breach.expected, breach.got);
    const cell = cellKey(truth.position);
    this.occupants.delete(cellKey(robot.state.position));
    this.occupants.set(cell, robot);
    if (this.terrain.get(cell) === 'MINE') this.terrain.delete(cell);
    robot.state = truth;
    if (truth.status === 'DEAD') this.remove(robot);
  }

  private expect(
    invariant: string,
    { name }: RobotModel,
    verb: string,
    truth: string,
    told: string,
  ): void {
    if (told !== truth) this.violate(invariant, `${name} ${verb} ${told}, not ${truth}`);
  }
}

function listed(objects: readonly Sighting[]): string {
  const each = objects.map(({ direction, type, distance }) => `${type} ${distance} ${direction}`);
  return `(${each.sort().join(', ')})`;
}
