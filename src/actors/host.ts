import type { SchedulerLike } from 'rxjs';
import {
  Actor,
  type ActorOptions,
  type AnyActorRef,
  type AnyStateMachine,
  type EmittedFrom,
  type InputFrom,
} from 'xstate';
import { schedulerOn, type Clock, type Timer } from './clock.js';
import type { Files } from './files.js';
import type { Entry, Journal, Tagged, Verdict } from './journal.js';
import type { Network } from './network.js';
import type { Random } from './random.js';
import { textOfThrown } from './thrown.js';

/** What a host stands on: all virtual, or all real. */
export interface Platform {
  readonly clock: Clock;
  /** The Unix time at which the clock read 0. */
  readonly epochMs: number;
  readonly random: Random;
  /** For keys, nonces, salts and IVs: seeded in memory, truly random on sockets. */
  readonly secrets: { bytes(length: number): Buffer };
  readonly net: Network;
  readonly files: Files;
  readonly journal: Journal;
}

type XStateClock = ActorOptions<AnyStateMachine>['clock'];

export interface Spawning<M extends AnyStateMachine> {
  /** Shown in the dashboard and the trace. */
  readonly name: string;
  readonly input: InputFrom<M>;
  /** The first entry actions emit before `spawn` returns. */
  readonly onEmit?: (event: EmittedFrom<M>) => void;
  /** The machine reached its final state, was stopped, or threw. */
  readonly onEnd?: () => void;
}

/** All that a program can reach. `N` is the notes that it may write in the journal. */
export class Host<N extends Tagged = Tagged> {
  /** Its timers die with the host, and one that throws is reported. */
  readonly clock: Clock;
  readonly random: Random;
  readonly secrets: Platform['secrets'];
  readonly net: Network;
  readonly files: Files;
  /** The running machines, with their names. */
  readonly actors = new Map<AnyActorRef, string>();
  private readonly xstateClock: XStateClock;
  private stopped = false;

  constructor(
    readonly name: string,
    private readonly platform: Platform,
  ) {
    ({ random: this.random, secrets: this.secrets, net: this.net, files: this.files } = platform);
    this.clock = {
      now: () => platform.clock.now(),
      after: (delayMs, run) => platform.clock.after(delayMs, () => this.guard(run)),
    };
    this.xstateClock = {
      setTimeout: (run, delayMs) => this.clock.after(delayMs, run),
      clearTimeout: cancel,
    };
  }

  /** The same clock, for RxJS's timed operators. */
  get scheduler(): SchedulerLike {
    return schedulerOn(this.clock);
  }

  unixMs(): number {
    return Math.floor(this.platform.epochMs + this.clock.now());
  }

  /** Starts a machine as a root actor, so that its failure stops no other. */
  spawn<M extends AnyStateMachine>(
    machine: M,
    { name, input, onEmit, onEnd }: Spawning<M>,
  ): Actor<M> {
    const actor = new Actor(this.journalled(machine, name), { input, clock: this.xstateClock });
    const end = (): void => {
      if (this.actors.delete(actor) && onEnd) this.guard(onEnd);
    };
    const fail = (error: unknown): void => {
      this.fail(error, name);
      actor.stop();
      end();
    };
    actor.subscribe({ complete: end, error: fail });
    if (onEmit) {
      actor.on('*', (event: EmittedFrom<M>) => {
        try {
          onEmit(event);
        } catch (error) {
          fail(error);
        }
      });
    }
    if (this.stopped) return actor;
    this.actors.set(actor, name);
    return actor.start();
  }

  /** Tells invariants and scenes a fact that the traffic does not show. */
  note(note: N): void {
    this.record({ t: this.clock.now(), host: this.name, type: 'note', note });
  }

  /** A line for whoever runs the server or bot. */
  log(text: string): void {
    this.record({ t: this.clock.now(), host: this.name, type: 'log', text });
  }

  /** Reports the rule of the protocol that a peer broke. */
  blame(peer: string, rule: string): void {
    this.record({ t: this.clock.now(), host: this.name, type: 'blame', peer, rule });
  }

  /** The program's job is done. It keeps running until every other bot's is too. */
  finish(verdict: Verdict): void {
    this.record({ t: this.clock.now(), host: this.name, type: 'finish', verdict });
  }

  /** Reports a bug in the program. In a simulation that is a violation. */
  fail(error: unknown, where = this.name): void {
    const text = `${where}: ${textOfThrown(error)}`;
    this.record({ t: this.clock.now(), host: this.name, type: 'error', text });
  }

  /** Runs program code that nothing else would catch for. */
  guard(run: () => void): void {
    if (this.stopped) return;
    try {
      run();
    } catch (error) {
      this.fail(error);
    }
  }

  record(entry: Entry): void {
    if (!this.stopped) this.platform.journal(entry);
  }

  stop(how: 'close' | 'reset'): void {
    if (this.stopped) return;
    this.stopped = true;
    this.net.shutDown(how);
    for (const actor of [...this.actors.keys()]) actor.stop();
  }

  /** Writes down each event that reaches a machine. XState's `inspect` would add a tenth to a run. */
  private journalled<M extends AnyStateMachine>(machine: M, actor: string): M {
    const transition: M['transition'] = (snapshot, event: Tagged, scope) => {
      this.record({
        t: this.clock.now(),
        host: this.name,
        type: 'event',
        actor,
        event: event.type,
      });
      return machine.transition(snapshot, event, scope);
    };
    return new Proxy(machine, {
      get: (target, key) => (key === 'transition' ? transition : Reflect.get(target, key)),
    });
  }
}

function cancel(timer: Timer): void {
  timer.cancel();
}
