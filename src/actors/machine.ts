import { noop, Observable, type Subscription } from 'rxjs';
import {
  Actor,
  type ActorOptions,
  type AnyActorRef,
  type AnyStateMachine,
  type AnyTransitionDefinition,
  type EmittedFrom,
  type EventFromLogic,
  type InputFrom,
  type InspectionEvent,
  type OutputFrom,
  type SnapshotFrom,
} from 'xstate';
import { followChildren, limitMicrosteps } from './children.js';
import type { Clock, IdleTimer, Timer } from './clock.js';
import type { Entry, Tagged } from './journal.js';

/** Is told of each transition that a machine takes. */
export type TransitionListener = (transition: AnyTransitionDefinition) => void;

/** Follows machines closely, for a person who watches them. It slows every event. */
export interface Inspector {
  inspect(event: InspectionEvent): void;
  /** The actor will hear `silence` from this timer. */
  addIdleTimer(actor: AnyActorRef, timer: IdleTimer): void;
}

/** What a machine needs of its host. */
export interface MachineHost {
  readonly name: string;
  readonly clock: Clock;
  readonly actors: Map<AnyActorRef, string>;
  readonly onTransition: TransitionListener | undefined;
  readonly inspector: Inspector | undefined;
  /** Whether the actors that machines spawn and invoke are journalled. It slows every event. */
  readonly followsChildren: boolean;
  guard(run: () => void): void;
  enqueue(run: () => void): void;
  inTurn(run: () => void): void;
  record(entry: Entry): void;
  fail(error: unknown, where: string): void;
}

export interface MachineOptions<M extends AnyStateMachine> {
  /** Shown in the dashboard and the trace. */
  readonly name: string;
  readonly input: InputFrom<M>;
}

/** What carries out a machine's effects: its host, its connection, or a callback of the library. */
export interface Performer<Effect> {
  perform(effect: Effect): void;
  ended?(): void;
}

/**
 * A machine on a host: streams go in, and `emitted$` and `done$` come out. A subscription costs most
 * of a kilobyte, so the wiring itself is made of performers, and a stream exists once it is asked for.
 */
export class RunningMachine<M extends AnyStateMachine> {
  /** A root actor, so that its failure stops no other. */
  readonly actor: Actor<M>;
  private readonly name: string;
  private performers: readonly Performer<EmittedFrom<M>>[] = [];
  private inputs: readonly Subscription[] = [];
  private isOver = false;

  constructor(
    private readonly host: MachineHost,
    machine: M,
    { name, input }: MachineOptions<M>,
  ) {
    this.name = name;
    limitMicrosteps(machine);
    const options = { id: name, input, clock: xstateClock(host), inspect: inspection(host, name) };
    this.actor = new Actor(journalled(host, machine, name), options);
    this.actor.subscribe({ complete: () => this.end(), error: (error) => this.fail(error) });
    this.actor.on('*', (effect: EmittedFrom<M>) => this.perform(effect));
    // Not at once, so that whoever made it can first connect its streams.
    host.enqueue(() => this.start());
  }

  /** Its effects, in order. It completes when the machine ends. */
  get emitted$(): Observable<EmittedFrom<M>> {
    return new Observable((subscriber) =>
      this.join({
        perform: (effect) => subscriber.next(effect),
        ended: () => subscriber.complete(),
      }),
    );
  }

  /** Gives one value when the machine has reached a final state, been stopped, or thrown. */
  get ended$(): Observable<void> {
    return this.atEnd(() => [undefined]);
  }

  /** Its output. It completes without one if the machine was stopped, or threw. */
  get done$(): Observable<OutputFrom<M>> {
    return this.atEnd(() => outputOf<OutputFrom<M>>(this.snapshot));
  }

  get snapshot(): SnapshotFrom<M> {
    return this.actor.getSnapshot();
  }

  /** Feeds the machine from these streams while it lives. Each event waits its turn. */
  receive(...streams: readonly Observable<EventFromLogic<M>>[]): this {
    for (const event$ of streams) this.follow(event$, (event) => this.deliver(event));
    return this;
  }

  /** Stops the machine when the stream gives a value. */
  stopOn(signal$: Observable<unknown>): this {
    this.follow(signal$, () => this.stop());
    return this;
  }

  /** Stops the machine, after the events that already wait for it. */
  stop(): void {
    this.host.inTurn(() => this.actor.stop());
  }

  // The rest is for the wiring itself.

  deliver(event: EventFromLogic<M>): void {
    this.host.inTurn(() => this.isOver || this.actor.send(event));
  }

  /** Returns what undoes it. A performer that throws ends the machine. */
  join(performer: Performer<EmittedFrom<M>>): () => void {
    if (this.isOver) performer.ended?.();
    else this.performers = this.performers.concat(performer);
    return () => (this.performers = this.performers.filter((each) => each !== performer));
  }

  /** Starts the machine ahead of its turn, as `wire` and `host.spawn` promise to. */
  start(): Actor<M> {
    this.host.guard(() => {
      if (this.isOver || this.host.actors.has(this.actor)) return;
      this.host.actors.set(this.actor, this.name);
      this.actor.start();
    });
    return this.actor;
  }

  /**
   * Runs `start`, and tells the inspector that the idle timers started in it are this machine's.
   */
  owningTimers<T>(start: () => T): T {
    const { clock, inspector } = this.host;
    if (!inspector) return start();
    const before = clock.onIdleTimer;
    clock.onIdleTimer = (timer) => inspector.addIdleTimer(this.actor, timer);
    try {
      return start();
    } finally {
      clock.onIdleTimer = before;
    }
  }

  private follow<T>(value$: Observable<T>, next: (value: T) => void): void {
    if (this.isOver) return;
    const error = (error: unknown): void => this.host.inTurn(() => this.isOver || this.fail(error));
    const input = this.owningTimers(() => value$.subscribe({ next, error }));
    if (this.isOver) input.unsubscribe();
    else this.inputs = this.inputs.filter(({ closed }) => !closed).concat(input);
  }

  private atEnd<T>(values: () => T[]): Observable<T> {
    return new Observable((subscriber) => {
      const ended = (): void => {
        for (const value of values()) subscriber.next(value);
        subscriber.complete();
      };
      return this.join({ perform: noop, ended });
    });
  }

  private perform(effect: EmittedFrom<M>): void {
    try {
      for (const performer of this.performers) performer.perform(effect);
    } catch (error) {
      this.fail(error);
    }
  }

  private fail(error: unknown): void {
    this.host.fail(error, this.name);
    this.actor.stop();
    this.end();
  }

  private end(): void {
    if (this.isOver) return;
    this.isOver = true;
    this.host.actors.delete(this.actor);
    for (const input of this.inputs) input.unsubscribe();
    const { performers } = this;
    this.performers = this.inputs = [];
    for (const performer of performers) performer.ended?.();
  }
}

function outputOf<Output>({ status, output }: { status: string; output: Output }): Output[] {
  return status === 'done' ? [output] : [];
}

function xstateClock({ clock }: MachineHost): ActorOptions<AnyStateMachine>['clock'] {
  return { setTimeout: (run, delayMs) => clock.after(delayMs, run), clearTimeout: cancel };
}

function inspection(host: MachineHost, name: string): ActorOptions<AnyStateMachine>['inspect'] {
  const { onTransition, inspector, clock } = host;
  const children =
    host.followsChildren &&
    followChildren((child, event) =>
      host.record({
        t: clock.now(),
        host: host.name,
        type: 'event',
        actor: `${name}/${child}`,
        event,
      }),
    );
  if (!onTransition && !inspector) return children || undefined;
  const observe = (event: InspectionEvent): void => {
    inspector?.inspect(event);
    if (event.type === '@xstate.microstep' && onTransition)
      event._transitions.forEach(onTransition);
    else if (children) children(event);
  };
  return children ? observe : (event) => takeInspection(event, observe);
}

/**
 * XState copies each inspection event to add a `rootId`, which costs 5% of a sweep. This skips the
 * copy.
 */
function takeInspection(first: InspectionEvent, observe: (event: InspectionEvent) => void): void {
  if (first.actorRef instanceof Actor)
    Reflect.set(first.actorRef.system, '_sendInspectionEvent', observe);
  observe(first);
}

function cancel(timer: Timer): void {
  timer.cancel();
}

/** Writes down each event that reaches a machine, which is cheaper than `inspect` for every run. */
function journalled<M extends AnyStateMachine>(host: MachineHost, machine: M, actor: string): M {
  const transition: M['transition'] = (snapshot, event: Tagged, scope) => {
    host.record({ t: host.clock.now(), host: host.name, type: 'event', actor, event: event.type });
    return machine.transition(snapshot, event, scope);
  };
  const logic = inheriting(machine);
  logic.transition = transition;
  return logic;
}

const inheriting: <T extends object>(prototype: T) => T = Object.create;
