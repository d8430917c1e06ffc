import type { Actor } from 'xstate';
import type { Host } from '../../../actors/host.js';
import { ahead, same } from '../../engines/compass.js';
import type { Point } from '../../scene.js';
import {
  isJob,
  nameKey,
  refusal,
  STARTED,
  type Data,
  type Job,
  type Launch,
  type Ok,
  type Order,
  type Response,
  type State,
} from '../codec/messages.js';
import type { Note } from '../notes.js';
import { look, rangeOf, shoot } from '../rules/index.js';
import type { Settings } from '../settings/index.js';
import type { Layout } from '../settings/terrain.js';
import { Field } from './field.js';
import { stateOf, type robot } from './robot.js';

export const MAX_ROBOTS = 20_000;
export const MAX_ROBOTS_EACH = 1000;

/** A connection, as its robots know it. */
export interface ClientRecord {
  readonly robots: Set<RobotRecord>;
  notify(notice: Ok): void;
}

export interface RobotRecord {
  readonly name: string;
  readonly kind: string;
  readonly owner: ClientRecord;
  readonly actor: Actor<typeof robot>;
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

  launch(owner: ClientRecord, name: string, { kind, shields, shots }: Launch): Response {
    const { host, settings, field } = this;
    if (this.robots.has(nameKey(name))) return refusal('nameTaken');
    const allowed = this.robots.size < MAX_ROBOTS && owner.robots.size < MAX_ROBOTS_EACH;
    const position = allowed && field.freeCell(host.random);
    if (!position) return refusal('noSpace');
    const kit = {
      shields: Math.min(shields, settings.shields),
      shots: Math.min(shots, settings.shots),
    };
    const actor = host.spawn(this.machine, {
      name: `robot ${name}`,
      input: { position, kit, ground: field.ground, settings },
      onEmit: ({ job }) => this.finished(record, job),
    });
    const record: RobotRecord = { name, kind, owner, actor, state: stateOf(actor.getSnapshot()) };
    this.robots.set(nameKey(name), record);
    owner.robots.add(record);
    field.put(record, position);
    return { type: 'ok', data: terms(position, settings), state: record.state };
  }

  obey(owner: ClientRecord, name: string, order: Order): Response {
    const record = this.robots.get(nameKey(name));
    if (record?.owner !== owner) return refusal('noRobot');

    const ok = (data: Data, state = record.state): Ok => ({ type: 'ok', data, state });
    if (order.type === 'look') return ok({ objects: this.view(record) });
    if (order.type === 'state')
      return ok({ position: record.state.position, objects: this.view(record) });
    if (record.state.status !== 'NORMAL') return refusal('busy');
    if (order.type === 'mine' && !record.actor.getSnapshot().can(order)) return refusal('noMines');

    const loaded = record.state.shots > 0;
    record.actor.send(order);
    this.settle(record);
    if (isJob(order.type))
      return ok({ message: 'Done' }, { ...record.state, status: STARTED[order.type] });
    if (order.type === 'fire') return ok((loaded && this.strike(record)) || { message: 'Miss' });
    if (order.type === 'turn') return ok({ message: 'Done' });
    const { message } = record.actor.getSnapshot().context;
    if (message === 'Mine') this.notify(record);
    return ok({ message });
  }

  /** Takes a robot out of the world, as when its connection ends. */
  remove(record: RobotRecord): void {
    this.robots.delete(nameKey(record.name));
    record.owner.robots.delete(record);
    this.field.lift(record);
    record.actor.stop();
  }

  purge(record: RobotRecord): void {
    this.host.note({ type: 'purged', robot: record.name });
    record.state = { ...record.state, status: 'DEAD' };
    this.remove(record);
    this.notify(record);
  }

  private strike(shooter: RobotRecord): Data | undefined {
    const { body, kit } = shooter.actor.getSnapshot().context;
    const distance = shoot(this.field.ground, body, rangeOf(kit));
    const victim = distance && this.field.robotAt(ahead(body.position, body.direction, distance));
    if (!victim) return undefined;
    victim.actor.send({ type: 'hit' });
    this.settle(victim);
    this.notify(victim);
    return { message: 'Hit', distance, robot: victim.name, state: victim.state };
  }

  private finished(record: RobotRecord, job: Job): void {
    const { position } = record.state;
    this.settle(record);
    this.host.note({ type: 'finished', robot: record.name, state: record.state });
    if (job !== 'mine') return;
    if (!same(position, record.state.position)) this.field.layMine(position);
    if (record.actor.getSnapshot().context.message !== 'Done') this.notify(record);
  }

  /** Brings the field into line with a robot's machine. */
  private settle(record: RobotRecord): void {
    record.state = stateOf(record.actor.getSnapshot());
    this.field.put(record, record.state.position);
    if (record.state.status === 'DEAD') this.remove(record);
  }

  /** A state message, with the name that a connection of many robots needs. */
  private notify(record: RobotRecord): void {
    if (!this.settings.notifyHits) return;
    const { name, owner, state } = record;
    const objects = state.status === 'DEAD' ? [] : this.view(record);
    owner.notify({ type: 'ok', data: { robot: name, position: state.position, objects }, state });
  }

  private view({ state }: RobotRecord): Data['objects'] {
    return look(this.field.ground, state.position, this.settings);
  }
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
