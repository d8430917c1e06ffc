import { Subject } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import type { RunningMachine } from '../../../actors/machine.js';
import { ahead, same } from '../../engines/compass.js';
import type { Point } from '../../scene.js';
import {
  isJob,
  nameKey,
  refusal,
  STARTED,
  type Action,
  type Data,
  type Job,
  type Launch,
  type Order,
  type Request,
  type SoundResponse,
  type State,
} from '../codec/messages.js';
import type { Note } from '../notes.js';
import { look, rangeOf, shoot } from '../rules/index.js';
import type { Settings } from '../settings/index.js';
import type { Layout } from '../settings/terrain.js';
import { Field } from './field.js';
import { stateOf, type Hit, type robot, type RobotEffect } from './robot.js';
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
}

/** The robots of one world, and what each one's steps do to the others. */
export class ServerState {
  readonly field: Field<RobotRecord>;
  readonly robots = new Map<string, RobotRecord>();

  constructor(
    private readonly host: Host<Note>,
    private readonly settings: Settings,
    readonly layout: Layout,
    private readonly machine: typeof robot,
  ) {
    this.field = new Field(layout);
  }

  /** Answers a request, or hands it to its robot, whose effect is then answered. */
  serve(client: ClientRecord, request: Request): void {
    const response =
      request.type === 'launch'
        ? this.launch(client, request.robot, request)
        : this.obey(client, request.robot, request);
    if (response) client.response$.next(response);
  }

  /** Takes a robot out of the world, as when its connection ends. */
  remove(record: RobotRecord): void {
    const { name, owner, running } = record;
    this.robots.delete(nameKey(name));
    this.field.lift(record);
    running.stop();
    owner.robots.delete(record);
    if (owner.robots.size === 0) owner.event$.next({ type: 'lastRobotGone' });
  }

  purge(record: RobotRecord): void {
    this.host.note({ type: 'purged', robot: record.name });
    record.state = { ...record.state, status: 'DEAD' };
    this.remove(record);
    this.notify(record);
  }

  private launch(
    owner: ClientRecord,
    name: string,
    { kind, shields, shots }: Launch,
  ): SoundResponse {
    const { host, settings, field } = this;
    if (this.robots.has(nameKey(name))) return refusal('nameTaken');
    const allowed = this.robots.size < MAX_ROBOTS && owner.robots.size < MAX_ROBOTS_EACH;
    const position = allowed && field.freeCell(host.random);
    if (!position) return refusal('noSpace');
    const kit = {
      shields: Math.min(shields, settings.shields),
      shots: Math.min(shots, settings.shots),
    };
    const input = { position, kit, ground: field.ground, settings };
    const event$ = new Subject<Action | Hit>();
    const running = host.run(this.machine, { name: `robot ${name}`, input }).receive(event$);
    const record = { name, kind, owner, running, event$, state: stateOf(running.snapshot) };
    host.subscribe(running.emitted$, (effect) => this.apply(record, effect));
    this.robots.set(nameKey(name), record);
    field.put(record, position);
    owner.robots.add(record);
    owner.event$.next({ type: 'launched' });
    return { type: 'ok', data: terms(position, settings), state: record.state };
  }

  private obey(owner: ClientRecord, name: string, order: Order): SoundResponse | void {
    const record = this.robots.get(nameKey(name));
    if (record?.owner !== owner) return refusal('noRobot');
    const { state, running, event$ } = record;
    if (order.type === 'look') return { type: 'ok', data: { objects: this.view(record) }, state };
    if (order.type === 'state') {
      return { type: 'ok', data: { position: state.position, objects: this.view(record) }, state };
    }
    if (state.status !== 'NORMAL') return refusal('busy');
    if (!running.snapshot.can(order)) return refusal('noMines');
    event$.next(order);
  }

  private apply(record: RobotRecord, effect: RobotEffect): void {
    const { position } = record.state;
    record.state = stateOf(record.running.snapshot);
    this.field.put(record, record.state.position);
    if (record.state.status === 'DEAD') this.remove(record);
    if (effect.type === 'acted') this.acted(record, effect.action);
    else if (effect.type === 'fired') this.fired(record);
    else if (effect.type === 'struck') this.struck(record, effect.hit);
    else this.finished(record, effect.job, position);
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
    if (!same(from, record.state.position)) this.field.layMine(from);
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

function reply({ owner, state }: RobotRecord, data: Data, status = state.status): void {
  owner.response$.next({ type: 'ok', data, state: { ...state, status } });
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
