import { Subject } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import type { RunningMachine } from '../../../actors/machine.js';
import { ahead, same } from '../../engines/compass.js';
import type { Point } from '../../scene.js';
import {
  isJob,
  nameKey,
  PERSON,
  refusal,
  STARTED,
  type Action,
  type Data,
  type Job,
  type Launch,
  type Ok,
  type Order,
  type Request,
  type SoundResponse,
  type State,
} from '../codec/messages.js';
import type { Note } from '../notes.js';
import { look, rangeOf, shoot } from '../rules/index.js';
import { cellApart } from '../rules/starts.js';
import type { Settings } from '../settings/index.js';
import { cellKey, type Layout } from '../settings/terrain.js';
import { Field } from './field.js';
import { stateOf, type Hit, type robot, type RobotEffect } from './robot.js';
import { Rounds } from './rounds.js';
import type { SessionEvent } from './session.js';

export const MAX_ROBOTS = 20_000;
export const MAX_ROBOTS_EACH = 1000;

/** A connection, as its robots know it. */
export interface ClientRecord {
  readonly robots: Set<RobotRecord>;
  /** Replies, and messages that tell of hits. */
  readonly response$: Subject<SoundResponse>;
  readonly event$: Subject<SessionEvent>;
}

export interface RobotRecord {
  readonly name: string;
  readonly kind: string;
  readonly owner: ClientRecord;
  readonly running: RunningMachine<typeof robot>;
  readonly event$: Subject<Action | Hit>;
  /** As of its last step. */
  state: State;
  /** It has neither acted nor been hit. */
  isFresh: boolean;
  hasWon: boolean;
}

/** The robots of one world, and what each one's steps do to the others. */
export class ServerState {
  readonly field: Field<RobotRecord>;
  readonly robots = new Map<string, RobotRecord>();
  private readonly rounds: Rounds;
  /** Who laid each mine, by `cellKey`. */
  private readonly miners = new Map<number, string>();

  constructor(
    private readonly host: Host<Note>,
    private readonly settings: Settings,
    readonly layout: Layout,
    /** The names of the run's own bots, in the order of their seats. */
    private readonly seated: readonly string[],
    private readonly machine: typeof robot,
  ) {
    this.field = new Field(layout);
    this.rounds = new Rounds(host, seated);
  }

  /** Answers a request, or hands it to its robot, whose effect is then answered. */
  serve(client: ClientRecord, request: Request): void {
    const response =
      request.type === 'launch'
        ? this.launch(client, request.robot, request)
        : this.obey(client, request.robot, request);
    if (response) client.response$.next(response);
  }

  /** The robot's connection has ended. */
  leave(record: RobotRecord): void {
    this.rounds.left(record.name);
    this.remove(record);
  }

  purge(record: RobotRecord): void {
    this.host.note({ type: 'purged', robot: record.name });
    record.state = { ...record.state, status: 'DEAD' };
    this.leave(record);
    this.notify(record);
  }

  private remove(record: RobotRecord): void {
    const { owner } = record;
    this.discard(record);
    if (owner.robots.size === 0) owner.event$.next({ type: 'lastRobotGone' });
    const winner = this.rounds.winnerAmong(this.robots);
    if (winner) winner.hasWon = true;
  }

  private discard(record: RobotRecord): void {
    this.robots.delete(nameKey(record.name));
    this.field.lift(record);
    record.running.stop();
    record.owner.robots.delete(record);
  }

  private startOf(name: string): Point | undefined {
    const { field, host, layout } = this;
    if (this.robots.size === 0 && field.isFull) this.clearOldestMine();
    if (!layout.seats) return field.freeCell(host.random);
    const isFree = (cell: Point): boolean => !field.ground(cell);
    const seat = layout.seats.find((_, index) => this.seated[index] === name);
    if (seat && isFree(seat)) return seat;
    const others = Array.from(this.robots.values(), ({ state }) => state.position);
    return cellApart(field.radius, isFree, others, host.random) ?? field.freeCell(host.random);
  }

  /** Or else somebody who has mined every cell would keep all others out for good. */
  private clearOldestMine(): void {
    const [key] = this.miners.keys();
    if (key !== undefined && this.miners.delete(key)) this.field.terrain.delete(key);
  }

  private launch(
    owner: ClientRecord,
    name: string,
    { kind, shields, shots }: Launch,
  ): SoundResponse {
    const { host, settings, field } = this;
    const former = this.robots.get(nameKey(name));
    const mayRefit = settings.refit && former?.owner === owner && former.isFresh;
    if (former && !mayRefit) return refusal('nameTaken');
    const allowed = this.robots.size < MAX_ROBOTS && owner.robots.size < MAX_ROBOTS_EACH;
    const position = former?.state.position ?? (allowed && this.startOf(name));
    if (!position) return refusal('noSpace');
    if (former) this.discard(former);
    else this.rounds.joined(name);
    const kit = {
      shields: Math.min(shields, settings.shields),
      shots: Math.min(shots, settings.shots),
    };
    const input = { position, kit, ground: field.ground, settings };
    const event$ = new Subject<Action | Hit>();
    const running = host.run(this.machine, { name: `robot ${name}`, input }).receive(event$);
    const state = stateOf(running.snapshot);
    const record = { name, kind, owner, running, event$, state, isFresh: true, hasWon: false };
    host.subscribe(running.emitted$, (effect) => this.apply(record, effect));
    this.robots.set(nameKey(name), record);
    field.put(record, position);
    owner.robots.add(record);
    owner.event$.next({ type: 'launched' });
    return { type: 'ok', data: terms(position, settings), state };
  }

  private obey(owner: ClientRecord, name: string, order: Order): SoundResponse | void {
    const record = this.robots.get(nameKey(name));
    if (record?.owner !== owner) return refusal('noRobot');
    const { state, running, event$ } = record;
    if (order.type === 'look') return okFor(record, { objects: this.view(record) });
    if (order.type === 'state') {
      return okFor(record, { position: state.position, objects: this.view(record) });
    }
    if (state.status !== 'NORMAL') return refusal('busy');
    if (order.type === 'mine' && !running.snapshot.can(order)) return refusal('noMines');
    event$.next(order);
  }

  private apply(record: RobotRecord, effect: RobotEffect): void {
    const { position } = record.state;
    record.state = stateOf(record.running.snapshot);
    record.isFresh = false;
    this.field.put(record, record.state.position);
    if (record.state.status === 'DEAD') {
      this.rounds.died(this.deathOf(record, effect));
      this.remove(record);
    }
    this.miners.delete(cellKey(record.state.position));
    if (effect.type === 'acted') this.acted(record, effect.action);
    else if (effect.type === 'fired') this.fired(record);
    else if (effect.type === 'struck') this.struck(record, effect.hit);
    else this.finished(record, effect.job, position);
  }

  private deathOf({ name, state, running }: RobotRecord, effect: RobotEffect): string {
    if (effect.type === 'struck') return `${effect.hit.shooter} shot ${name} down`;
    if (running.snapshot.context.message === 'Fell') return `${name} fell into a pit`;
    const miner = this.miners.get(cellKey(state.position));
    return miner && miner !== name
      ? `${miner} blew ${name} up with a mine`
      : `a mine blew ${name} up`;
  }

  private acted(record: RobotRecord, { type }: Action): void {
    if (isJob(type)) return reply(record, { message: 'Done' }, STARTED[type]);
    if (type === 'fire') return reply(record, { message: 'Miss' });
    if (type === 'turn') return reply(record, { message: 'Done' });
    const { message } = record.running.snapshot.context;
    reply(record, { message });
    if (message === 'Mine') this.notify(record);
  }

  private fired(shooter: RobotRecord): void {
    const { body, kit } = shooter.running.snapshot.context;
    const distance = shoot(this.field.ground, body, rangeOf(kit));
    const victim = distance && this.field.robotAt(ahead(body.position, body.direction, distance));
    if (victim) victim.event$.next({ type: 'hit', shooter: shooter.name, distance });
    else reply(shooter, { message: 'Miss' });
  }

  private struck(victim: RobotRecord, hit: Hit): void {
    const { name, state } = victim;
    const shooter = this.robots.get(nameKey(hit.shooter));
    if (shooter) reply(shooter, { message: 'Hit', distance: hit.distance, robot: name, state });
    this.notify(victim);
  }

  private finished(record: RobotRecord, job: Job, from: Point): void {
    this.host.note({ type: 'finished', robot: record.name, state: record.state });
    if (job !== 'mine') return;
    if (!same(from, record.state.position)) {
      this.field.layMine(from);
      this.miners.set(cellKey(from), record.name);
    }
    if (record.running.snapshot.context.message !== 'Done') this.notify(record);
  }

  /** A state message, with the name that a connection of many robots needs. */
  private notify(record: RobotRecord): void {
    if (!this.settings.notifyHits) return;
    const { name, state } = record;
    const objects = state.status === 'DEAD' ? [] : this.view(record);
    reply(record, { robot: name, position: state.position, objects });
  }

  private view({ state }: RobotRecord): Data['objects'] {
    return look(this.field.ground, state.position, this.settings);
  }
}

function reply(record: RobotRecord, data: Data, status?: State['status']): void {
  record.owner.response$.next(okFor(record, data, status));
}

function okFor({ kind, hasWon, state }: RobotRecord, data: Data, status = state.status): Ok {
  const told: Data = hasWon && kind === PERSON ? { ...data, won: true } : data;
  return { type: 'ok', data: told, state: { ...state, status } };
}

/** What a launch tells of the world. */
function terms(position: Point, settings: Settings): Data {
  return {
    position,
    visibility: settings.visibility,
    reload: settings.reloadTime / 1000,
    repair: settings.repairTime / 1000,
    mine: settings.mineTime / 1000,
    shields: settings.shields,
  };
}
