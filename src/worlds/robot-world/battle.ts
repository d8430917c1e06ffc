import type { Actor } from 'xstate';
import type { Host } from '../../actors/host.js';
import { ahead, same } from '../engines/compass.js';
import type { Point } from '../scene.js';
import { Field } from './field.js';
import {
  STARTED,
  isJob,
  nameKey,
  refusal,
  type Data,
  type Job,
  type Launch,
  type Ok,
  type Order,
  type Response,
  type State,
} from './messages.js';
import type { Note } from './notes.js';
import { stateOf, type robot } from './robot.js';
import { look, rangeOf, shoot } from './rules.js';
import type { Settings } from './settings.js';
import type { Layout } from './terrain.js';

export const MAX_ROBOTS = 20_000;
export const MAX_ROBOTS_EACH = 1000;

/** A connection, as its robots know it. */
export interface Owner {
  readonly units: Set<Unit>;
  notify(notice: Ok): void;
}

export interface Unit {
  readonly name: string;
  readonly kind: string;
  readonly owner: Owner;
  readonly actor: Actor<typeof robot>;
  /** As of its last step. */
  state: State;
}

/** The robots of one world, and what each one's steps do to the others. */
export class Battle {
  readonly field: Field<Unit>;
  readonly units = new Map<string, Unit>();

  constructor(
    private readonly host: Host<Note>,
    private readonly settings: Settings,
    readonly layout: Layout,
    private readonly machine: typeof robot,
  ) {
    this.field = new Field(layout);
  }

  launch(owner: Owner, name: string, { kind, shields, shots }: Launch): Response {
    const { host, settings, field } = this;
    if (this.units.has(nameKey(name))) return refusal('nameTaken');
    const allowed = this.units.size < MAX_ROBOTS && owner.units.size < MAX_ROBOTS_EACH;
    const position = allowed && field.freeCell(host.random);
    if (!position) return refusal('noSpace');
    const kit = {
      shields: Math.min(shields, settings.shields),
      shots: Math.min(shots, settings.shots),
    };
    const actor = host.spawn(this.machine, {
      name: `robot ${name}`,
      input: { position, kit, ground: field.ground, settings },
      onEmit: ({ job }) => this.finished(unit, job),
    });
    const unit: Unit = { name, kind, owner, actor, state: stateOf(actor.getSnapshot()) };
    this.units.set(nameKey(name), unit);
    owner.units.add(unit);
    field.put(unit, position);
    return { type: 'ok', data: terms(position, settings), state: unit.state };
  }

  obey(owner: Owner, name: string, order: Order): Response {
    const unit = this.units.get(nameKey(name));
    if (unit?.owner !== owner) return refusal('noRobot');

    const ok = (data: Data, state = unit.state): Ok => ({ type: 'ok', data, state });
    if (order.type === 'look') return ok({ objects: this.view(unit) });
    if (order.type === 'state')
      return ok({ position: unit.state.position, objects: this.view(unit) });
    if (unit.state.status !== 'NORMAL') return refusal('busy');
    if (order.type === 'mine' && !unit.actor.getSnapshot().can(order)) return refusal('noMines');

    const loaded = unit.state.shots > 0;
    unit.actor.send(order);
    this.settle(unit);
    if (isJob(order.type))
      return ok({ message: 'Done' }, { ...unit.state, status: STARTED[order.type] });
    if (order.type === 'fire') return ok((loaded && this.strike(unit)) || { message: 'Miss' });
    if (order.type === 'turn') return ok({ message: 'Done' });
    const { message } = unit.actor.getSnapshot().context;
    if (message === 'Mine') this.notify(unit);
    return ok({ message });
  }

  /** Takes a robot out of the world, as when its connection ends. */
  remove(unit: Unit): void {
    this.units.delete(nameKey(unit.name));
    unit.owner.units.delete(unit);
    this.field.lift(unit);
    unit.actor.stop();
  }

  purge(unit: Unit): void {
    this.host.note({ type: 'purged', robot: unit.name });
    unit.state = { ...unit.state, status: 'DEAD' };
    this.remove(unit);
    this.notify(unit);
  }

  private strike(shooter: Unit): Data | undefined {
    const { body, kit } = shooter.actor.getSnapshot().context;
    const distance = shoot(this.field.ground, body, rangeOf(kit));
    const victim = distance && this.field.robotAt(ahead(body.position, body.direction, distance));
    if (!victim) return undefined;
    victim.actor.send({ type: 'hit' });
    this.settle(victim);
    this.notify(victim);
    return { message: 'Hit', distance, robot: victim.name, state: victim.state };
  }

  private finished(unit: Unit, job: Job): void {
    const { position } = unit.state;
    this.settle(unit);
    this.host.note({ type: 'finished', robot: unit.name, state: unit.state });
    if (job !== 'mine') return;
    if (!same(position, unit.state.position)) this.field.layMine(position);
    if (unit.actor.getSnapshot().context.message !== 'Done') this.notify(unit);
  }

  /** Brings the field into line with a robot's machine. */
  private settle(unit: Unit): void {
    unit.state = stateOf(unit.actor.getSnapshot());
    this.field.put(unit, unit.state.position);
    if (unit.state.status === 'DEAD') this.remove(unit);
  }

  /** A state message, with the name that a connection of many robots needs. */
  private notify(unit: Unit): void {
    if (!this.settings.notifyHits) return;
    const { name, owner, state } = unit;
    const objects = state.status === 'DEAD' ? [] : this.view(unit);
    owner.notify({ type: 'ok', data: { robot: name, position: state.position, objects }, state });
  }

  private view({ state }: Unit): Data['objects'] {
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
