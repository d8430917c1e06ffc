import {
  Actor,
  type AnyActorRef,
  type AnyTransitionDefinition,
  type InspectionEvent,
} from 'xstate';
import type { Clock, IdleTimer } from '../../actors/clock.js';
import type { Inspector } from '../../actors/machine.js';
import type { Run } from '../run/run.js';
import { eventName } from '../statechart.js';

/** The last event that made a machine take any transition, with all that it took. */
export interface Taken {
  readonly atMs: number;
  readonly event: string;
  readonly transitions: readonly AnyTransitionDefinition[];
}

export interface RunningTimer {
  /** The event that it will send, such as `after 500` or `silence`. */
  readonly event: string;
  readonly lengthMs: number;
  readonly dueMs: number;
}

/** Transitions kept of one event, which a chain of `always` makes several. */
const MAX_TAKEN = 8;

/** Knows of each machine what its snapshot does not say: how it got there, and what it waits for. */
export class MachineInspector implements Inspector {
  private readonly clock: Clock;
  private readonly taken = new WeakMap<object, Taken>();
  private readonly idleTimers = new WeakMap<object, IdleTimer[]>();
  /** XState dates its delayed events by the wall clock. */
  private readonly scheduledMs = new WeakMap<object, number>();
  /** The actors that are in the middle of an event, which has taken a transition already. */
  private readonly moving = new WeakSet<object>();

  /** Make it before the run's members start. */
  constructor(run: Run) {
    this.clock = run.environment.clock;
    run.inspector = this;
  }

  inspect(inspection: InspectionEvent): void {
    const { actorRef: actor } = inspection;
    if (inspection.type === '@xstate.microstep' && inspection._transitions.length > 0) {
      const before = this.moving.has(actor) ? this.taken.get(actor) : undefined;
      this.moving.add(actor);
      this.taken.set(actor, {
        atMs: this.clock.now(),
        event: before?.event ?? eventName(inspection.event.type),
        transitions: [...(before?.transitions ?? []), ...inspection._transitions].slice(-MAX_TAKEN),
      });
    } else if (inspection.type === '@xstate.snapshot' && actor instanceof Actor) {
      this.moving.delete(actor);
      for (const delayed of delayedEventsOf(actor))
        if (!this.scheduledMs.has(delayed)) this.scheduledMs.set(delayed, this.clock.now());
    }
  }

  addIdleTimer(actor: AnyActorRef, timer: IdleTimer): void {
    this.idleTimers.set(actor, [...(this.idleTimers.get(actor) ?? []), timer]);
  }

  lastTaken(actor: AnyActorRef): Taken | undefined {
    return this.taken.get(actor);
  }

  /** The soonest first. */
  timersOf(actor: AnyActorRef): RunningTimer[] {
    const delays = delayedEventsOf(actor).map((delayed) => ({
      event: eventName(delayed.event.type),
      lengthMs: delayed.delay,
      dueMs: (this.scheduledMs.get(delayed) ?? this.clock.now()) + delayed.delay,
    }));
    const silences = (this.idleTimers.get(actor) ?? []).flatMap(({ ms, dueMs }) =>
      dueMs ? { event: 'silence', lengthMs: ms, dueMs } : [],
    );
    return [...delays, ...silences].sort((a, b) => a.dueMs - b.dueMs);
  }
}

function delayedEventsOf(actor: AnyActorRef): { event: { type: string }; delay: number }[] {
  return Object.values(actor.system.getSnapshot()._scheduledEvents).filter(
    ({ source }) => source === actor,
  );
}
