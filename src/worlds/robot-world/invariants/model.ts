import { Breach } from './breach.js';
import { anyBut, claimsOfHit, claimsOfLook, claimsOfMove, type Thing } from './claims.js';
import { CENTRE, line, step, written, type Cell } from './grid.js';
import { MapModel, type Layout } from './map.js';
import { NoticeModel, type Notice } from './notices.js';
import type { Ok, Reply, State } from './replies.js';
import {
  ERRORS,
  isQuestion,
  type Launch,
  type Move,
  type Order,
  type Request,
} from './requests.js';
import {
  afterHits,
  afterOrder,
  afterSteps,
  courseOf,
  expectState,
  isJob,
  JOBS,
  rangeOfGun,
  stepsTaken,
} from './robot.js';
import { RosterModel, type RobotModel } from './roster.js';
import { afterLanding, expectApart, NO_LAUNCHES } from './scatter.js';
import type { Standard } from './standard.js';
import { afterLaunch, termsAtStart, type TermsModel } from './terms.js';

/** A world that is said to be full is searched this far for a free cell. */
const SEARCH_RADIUS = 100;

/** What a robot may meet as it steps off its mine. If it cannot, it steps on that mine. */
const STEPS_OFF = [
  { oneOf: ['NOTHING'], steps: 1, message: 'Done' },
  { oneOf: ['PIT'], steps: 1, message: 'Fell' },
  { oneOf: ['MINE'], steps: 1, message: 'Mine' },
  { oneOf: ['OBSTACLE', 'ROBOT', 'EDGE'], steps: 0, message: 'Mine' },
] as const;
export type StepOff = (typeof STEPS_OFF)[number];

/** A world of its own, kept from the requests. Each reply is held against it. */
export class WorldModel {
  readonly roster: RosterModel;
  readonly notices: NoticeModel;
  private terms: TermsModel;
  private scatter = NO_LAUNCHES;
  private readonly map: MapModel;

  constructor(
    private readonly standard: Standard,
    private readonly edgeDistance: number,
    private readonly layout?: Layout,
  ) {
    this.roster = new RosterModel(standard);
    this.notices = new NoticeModel(standard);
    this.terms = termsAtStart(standard);
    this.map = new MapModel(layout);
  }

  copy(): WorldModel {
    const parts = {
      roster: this.roster.copy(),
      notices: this.notices.copy(),
      map: this.map.copy(),
    };
    return Object.assign(new WorldModel(this.standard, this.edgeDistance), this, parts);
  }

  answered(link: string, request: Request, reply: Reply, nowMs: number): void {
    const { roster } = this;
    const { command, robot: name } = request;
    roster.expectResult(link, request, reply);
    if (request.faults.length + request.doubts.length === 0) roster.commanded(link, nowMs);
    const robot = roster.find(name);
    if (reply.result === 'ERROR') {
      if (reply.data.message === ERRORS.noSpace && !roster.isAtLimit(link)) this.expectFull(name);
    } else if (command?.verb === 'launch') {
      this.launched({ name, link }, command, reply, nowMs);
    } else if (command && robot) {
      this.obeyed(robot, command, reply, nowMs);
      if (this.standard.isBundled && reply.data.won && !roster.hasBeenLast(name)) {
        const isAlive = roster.find(name) !== undefined;
        if (isAlive)
          throw new Breach('true-win', `${name} is told that it won, and was never the last`);
      }
    }
  }

  notified(notice: Notice, mayBeEarly: boolean): void {
    const hit = this.notices.told(notice, mayBeEarly);
    // Another server may send it later, when the view has changed.
    if (hit && this.standard.isBundled) this.expectReport(hit, 'state', notice.report);
  }

  /** The ways in which a robot's job can end, as far as the map is known. */
  endingsOf({ state }: RobotModel): (StepOff | undefined)[] {
    if (state.status !== 'SETMINE') return [undefined];
    const ahead = step(state.position, state.direction);
    return STEPS_OFF.filter(({ oneOf }) => this.map.mayHold(ahead, ...oneOf));
  }

  finish(robot: RobotModel, stepOff: StepOff | undefined, atMs: number): void {
    const { name, state, most } = robot;
    const rested: State = { ...state, status: 'NORMAL' };
    if (!stepOff) {
      const restored = state.status === 'REPAIRING' ? 'shields' : 'shots';
      return this.change(robot, { ...rested, [restored]: most[restored] }, atMs);
    }
    const { oneOf, steps, message } = stepOff;
    const { position, direction } = state;
    this.map.accept([{ cell: step(position, direction), oneOf }], 'movement', `${name}'s mine`);
    const after = afterSteps(rested, direction, steps, message);
    this.map.set(position, 'MINE');
    if (message === 'Mine') this.map.set(after.position, 'NOTHING');
    if (message === 'Done') this.change(robot, after, atMs);
    else this.hurt(robot, after, atMs);
  }

  purge(robot: RobotModel, nowMs: number): void {
    const { state } = robot;
    const shields = state.status === 'SETMINE' ? 0 : state.shields;
    this.hurt(robot, { ...state, shields, status: 'DEAD' }, nowMs);
  }

  /** A connection's robots leave with it. */
  closed(link: string, nowMs: number): void {
    const { roster } = this;
    for (const robot of roster.teamOf(link)?.size ? roster.all : []) {
      if (robot.link === link) this.change(robot, { ...robot.state, status: 'DEAD' }, nowMs);
    }
    roster.closed(link);
    this.notices.closed(link);
  }

  private launched(
    { name, link }: Pick<RobotModel, 'name' | 'link'>,
    asked: Launch,
    reply: Ok,
    nowMs: number,
  ): void {
    const { position } = reply.data;
    if (!position) throw new Breach('right-reply', `${name}'s launch tells no position`);
    const { terms, ...most } = afterLaunch(this.terms, asked, reply);
    const state: State = { position, direction: 'NORTH', ...most, status: 'NORMAL' };
    expectState(name, state, reply.state, this.standard.isBundled);
    const source = `${name}'s launch at ${written(position)}`;
    const former = this.roster.find(name)?.state.position;
    if (this.standard.isBundled && this.roster.all.length === 0) this.clearLastMine(name, position);
    const due = former ?? this.freeSeatOf(name);
    if (due && written(due) !== written(position)) {
      throw new Breach('right-seat', `${source} should be at ${written(due)}`);
    }
    if (due && this.layout?.seats)
      expectApart(this.layout.seats, 2 * this.layout.radius + 1, this.map.roomyCells);
    if (former) this.map.leave(former);
    this.map.accept([{ cell: position, oneOf: ['NOTHING'] }], 'one-to-a-cell', source);
    this.terms = terms;
    if (this.standard.isBundled && !due)
      this.scatter = afterLanding(this.scatter, position, this.map.roomyCells);
    this.map.enter(position, name);
    this.roster.put({ name, link, most, state, dueMs: undefined, isFresh: true }, nowMs);
    if (former || this.standard.settings.starts === 'apart') return;
    this.map.accept([{ cell: CENTRE, oneOf: anyBut('NOTHING') }], 'movement', source);
  }

  private freeSeatOf(name: string): Cell | undefined {
    const seat = this.layout?.seats?.[this.standard.seated.indexOf(name)];
    return seat && this.map.mayHold(seat, 'NOTHING') ? seat : undefined;
  }

  /** A world with no robot and no free cell gives up a mine for the next launch. */
  private clearLastMine(name: string, position: Cell): void {
    if (this.map.mayHold(position, 'NOTHING') || !this.map.mayHold(position, 'MINE')) return;
    this.expectFull(name);
    this.map.set(position, 'NOTHING');
  }

  private expectFull(name: string): void {
    const oneOf = anyBut('NOTHING');
    for (const cell of this.map.cells(SEARCH_RADIUS)) {
      this.map.accept([{ cell, oneOf }], 'right-reply', `the lack of space for ${name}`);
    }
  }

  private obeyed(robot: RobotModel, order: Order, reply: Ok, nowMs: number): void {
    if ('steps' in order) return this.moved(robot, order, reply, nowMs);
    const { verb } = order;
    const { isBundled } = this.standard;
    const after = afterOrder(robot.state, order, reply);
    // The spec gives the state after a shot by its shots alone.
    const isBrief = verb === 'fire' && !isBundled && reply.state.shots !== undefined;
    expectState(robot.name, after, isBrief ? { ...after, ...reply.state } : reply.state, isBundled);
    if (isQuestion(verb)) return this.expectReport(robot, verb, reply);
    if (verb === 'fire') this.fired(robot, reply, nowMs);
    else if (reply.data.message !== 'Done') {
      throw new Breach('right-reply', `${robot.name}'s ${verb} got "${reply.data.message}"`);
    }
    if (!isJob(verb)) return this.change(robot, after, nowMs);
    const dueMs = nowMs + 1000 * (this.terms.told?.[verb] ?? 0);
    this.change({ ...robot, dueMs }, { ...after, status: JOBS[verb].underWay }, nowMs);
  }

  private expectReport(
    { name, state }: Pick<RobotModel, 'name' | 'state'>,
    verb: string,
    { data: { position, objects } }: Ok,
  ): void {
    const isFull = verb === 'state' && this.standard.isBundled;
    if (position ? written(position) !== written(state.position) : isFull) {
      throw new Breach('movement', `the data of ${name}'s ${verb} lack its true position`);
    }
    if (!objects && (isFull || verb === 'look')) {
      throw new Breach('true-view', `${name}'s ${verb} has no objects`);
    }
    if (state.status === 'DEAD' && objects?.length) {
      throw new Breach('dead-do-nothing', `${name} is dead, and sees`);
    }
    if (state.status === 'DEAD' || !objects) return;
    const sight = { visibility: this.terms.told?.visibility ?? 0, edgeDistance: this.edgeDistance };
    this.map.accept(claimsOfLook(state.position, objects, sight), 'true-view', `${name}'s ${verb}`);
  }

  private moved(robot: RobotModel, move: Move, reply: Ok, nowMs: number): void {
    const { map, standard } = this;
    const { name, state } = robot;
    const { message } = reply.data;
    const [course, taken] = [courseOf(state, move), stepsTaken(state, move, reply)];
    const after = afterSteps(state, course, taken, message);
    const reached = reply.state.position ?? after.position;
    if (after.status === 'DEAD' && !standard.isBundled) {
      const way = line(state.position, course, move.steps);
      this.diedOn(way, message === 'Fell' ? 'PIT' : 'MINE', name);
    } else if (
      map.robotAt(reached) !== name &&
      !map.mayHold(reached, 'NOTHING', 'MINE', 'PIT', 'EDGE')
    ) {
      throw new Breach('one-to-a-cell', `${name} moved into ${written(reached)}, which is taken`);
    } else {
      const claims = claimsOfMove(state.position, course, { steps: move.steps, taken }, message);
      map.accept(claims, 'movement', `${name}'s "${message}"`);
      if (message === 'Mine') map.set(after.position, 'NOTHING');
    }
    expectState(name, after, reply.state, standard.isBundled);
    if (message === 'Mine') this.hurt(robot, after, nowMs);
    else this.change(robot, after, nowMs);
  }

  /** The spec does not make a server say where a robot died, so that may be any of several cells. */
  private diedOn(way: readonly Cell[], thing: Thing, name: string): void {
    const { map } = this;
    const end = way.findIndex((cell) => !map.mayHold(cell, 'NOTHING'));
    const reach = end < 0 ? way : way.slice(0, end + 1);
    const [first, ...others] = reach.filter((cell) => map.mayHold(cell, thing));
    if (!first) throw new Breach('movement', `${name} died of a ${thing} that was not in its way`);
    if (others.length === 0) map.set(first, thing === 'MINE' ? 'NOTHING' : thing);
    else if (thing === 'MINE' && way[end] && others.includes(way[end])) {
      map.set(way[end], 'NOTHING', ...map.thingsAt(way[end]).filter((each) => each !== 'EDGE'));
    }
  }

  private fired({ name, state, most }: RobotModel, { data }: Ok, nowMs: number): void {
    const { map } = this;
    const path = line(state.position, state.direction, state.shots && rangeOfGun(most.shots));
    const index = path.findIndex((cell) => map.robotAt(cell) !== undefined);
    const victim = path[index] && this.roster.find(map.robotAt(path[index]) ?? '');
    const mayMiss = !victim || path.slice(0, index).some((cell) => map.mayHold(cell, 'OBSTACLE'));
    if (data.message === 'Miss' && mayMiss) return;

    const told = data.message === 'Hit' ? `Hit ${data.robot} at ${data.distance}` : data.message;
    const truth = victim ? `Hit ${victim.name} at ${index + 1}` : 'Miss';
    if (!victim || data.message !== 'Hit' || told?.toLowerCase() !== truth.toLowerCase()) {
      throw new Breach('true-shot', `${name} was told ${told}, not ${truth}`);
    }
    map.accept(
      claimsOfHit(state.position, state.direction, index + 1),
      'true-shot',
      `${name}'s hit`,
    );
    const after = afterHits(victim.state, 1);
    expectState(victim.name, after, data.state ?? {}, this.standard.isBundled);
    this.hurt(victim, after, nowMs);
  }

  private hurt(robot: RobotModel, state: State, atMs: number): void {
    this.change(robot, state, atMs);
    this.notices.hit({ link: robot.link, name: robot.name, state, atMs });
  }

  private change(robot: RobotModel, state: State, nowMs: number): void {
    this.map.leave(robot.state.position);
    if (state.status !== 'DEAD') this.map.enter(state.position, robot.name);
    const dueMs = state.status === 'NORMAL' ? undefined : robot.dueMs;
    const { name, link, most } = robot;
    this.roster.put({ name, link, most, state, dueMs, isFresh: false }, nowMs);
  }
}
