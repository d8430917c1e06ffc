import { endWith, ignoreElements, mergeMap, Observable, Subject, Subscription } from 'rxjs';
import {
  Actor,
  type ActorOptions,
  type AnyActorRef,
  type AnyStateMachine,
  type AnyTransitionDefinition,
  type EmittedFrom,
  type EventFromLogic,
  type InputFrom,
  type OutputFrom,
  type SnapshotFrom,
} from 'xstate';
import type { Clock, Timer } from './clock.js';
import type { Entry, Tagged } from './journal.js';

/** Is told of each transition that a machine takes. */
export type TransitionListener = (transition: AnyTransitionDefinition) => void;

/** What a machine needs of its host. */
export interface MachineHost {
  readonly name: string;
  readonly clock: Clock;
  readonly actors: Map<AnyActorRef, string>;
  readonly onTransition: TransitionListener | undefined;
  guard(run: () => void): void;
  enqueue(run: () => void): void;
  record(entry: Entry): void;
  fail(error: unknown, where: string): void;
}

export interface MachineOptions<M extends AnyStateMachine> {
  /** Shown in the dashboard and the trace. */
  readonly name: string;
  readonly input: InputFrom<M>;
}

/** A machine on a host: streams go in, and `emitted$` and `done$` come out. */
export class RunningMachine<M extends AnyStateMachine> {
  /** A root actor, so that its failure stops no other. */
  readonly actor: Actor<M>;
  private readonly name: string;
  private readonly emitter = new Subject<EmittedFrom<M>>();
  private readonly inputs = new Subscription();

  constructor(
    private readonly host: MachineHost,
    machine: M,
    { name, input }: MachineOptions<M>,
  ) {
    this.name = name;
    const options = { input, clock: xstateClock(host), inspect: inspector(host) };
    this.actor = new Actor(journalled(host, machine, name), options);
    this.actor.subscribe({ complete: () => this.end(), error: (error) => this.fail(error) });
    this.actor.on('*', (event: EmittedFrom<M>) => this.emitter.next(event));
    // Not at once, so that whoever made it can first connect its streams.
    host.enqueue(() => this.start());
  }

  /** Its effects, in order. It completes when the machine ends. */
  get emitted$(): Observable<EmittedFrom<M>> {
    return this.emitter;
  }

  /** Gives one value when the machine has reached a final state, been stopped, or thrown. */
  get ended$(): Observable<void> {
    return this.emitter.pipe(ignoreElements(), endWith(undefined));
  }

  /** Its output. It completes without one if the machine was stopped, or threw. */
  get done$(): Observable<OutputFrom<M>> {
    return this.ended$.pipe(mergeMap(() => outputOf<OutputFrom<M>>(this.snapshot)));
  }

  get snapshot(): SnapshotFrom<M> {
    return this.actor.getSnapshot();
  }

  /** Feeds the machine from these streams while it lives. Each event waits its turn. */
  receive(...streams: readonly Observable<EventFromLogic<M>>[]): this {
    const observer = {
      next: (event: EventFromLogic<M>) => this.inTurn(() => this.actor.send(event)),
      error: (error: unknown) => this.inTurn(() => this.fail(error)),
    };
    for (const event$ of streams) {
      if (!this.inputs.closed) this.inputs.add(event$.subscribe(observer));
    }
    return this;
  }

  /** Stops the machine when the stream gives a value. */
  stopOn(signal$: Observable<unknown>): this {
    this.inputs.add(
      signal$.subscribe({
        next: () => this.stop(),
        error: (error: unknown) => this.inTurn(() => this.fail(error)),
      }),
    );
    return this;
  }

  /** Stops the machine, after the events that already wait for it. */
  stop(): void {
    this.inTurn(() => this.actor.stop());
  }

  /** Starts the machine ahead of its turn, as `wire` and `host.spawn` promise to. */
  start(): Actor<M> {
    this.host.guard(() => {
      if (this.inputs.closed || this.host.actors.has(this.actor)) return;
      this.host.actors.set(this.actor, this.name);
      this.actor.start();
    });
    return this.actor;
  }

  /** For the wiring itself: carries out each effect. One that throws ends the machine. */
  perform(carryOut: (effect: EmittedFrom<M>) => void, complete?: () => void): void {
    const next = (effect: EmittedFrom<M>): void => {
      try {
        carryOut(effect);
      } catch (error) {
        this.fail(error);
      }
    };
    this.emitter.subscribe({ next, complete });
  }

  private fail(error: unknown): void {
    this.host.fail(error, this.name);
    this.actor.stop();
    this.end();
  }

  private inTurn(task: () => void): void {
    this.host.guard(() =>
      this.host.enqueue(() => {
        if (!this.inputs.closed) task();
      }),
    );
  }

  private end(): void {
    this.host.actors.delete(this.actor);
    this.inputs.unsubscribe();
    this.emitter.complete();
  }
}

function outputOf<Output>({ status, output }: { status: string; output: Output }): Output[] {
  return status === 'done' ? [output] : [];
}

function xstateClock({ clock }: MachineHost): ActorOptions<AnyStateMachine>['clock'] {
  return { setTimeout: (run, delayMs) => clock.after(delayMs, run), clearTimeout: cancel };
}

function inspector({ onTransition }: MachineHost): ActorOptions<AnyStateMachine>['inspect'] {
  if (!onTransition) return undefined;
  return (event) => {
    if (event.type === '@xstate.microstep') event._transitions.forEach(onTransition);
  };
}

function cancel(timer: Timer): void {
  timer.cancel();
}

/** Writes down each event that reaches a machine. XState's `inspect` would add a tenth to a run. */
function journalled<M extends AnyStateMachine>(host: MachineHost, machine: M, actor: string): M {
  const transition: M['transition'] = (snapshot, event: Tagged, scope) => {
    host.record({ t: host.clock.now(), host: host.name, type: 'event', actor, event: event.type });
    return machine.transition(snapshot, event, scope);
  };
  return new Proxy(machine, {
    get: (target, key) => (key === 'transition' ? transition : Reflect.get(target, key)),
  });
}
