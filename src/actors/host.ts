import type { Observable, SchedulerLike, Subscription } from 'rxjs';
import type { Actor, AnyActorRef, AnyStateMachine, EmittedFrom } from 'xstate';
import { schedulerOn, type Clock } from './clock.js';
import type { Report } from './effects.js';
import type { Folder } from './files.js';
import type { Entry, Journal, Tagged, Verdict } from './journal.js';
import {
  RunningMachine,
  type Inspector,
  type MachineOptions,
  type TransitionListener,
} from './machine.js';
import { NetworkError, type Network } from './network.js';
import type { Random } from './random.js';
import { textOfThrown } from './thrown.js';
import { TurnQueue } from './turn-queue.js';

/** The services that a host is built on. They are either all simulated or all real. */
export interface Platform {
  readonly clock: Clock;
  /** The Unix time at which the clock read 0. */
  readonly epochMs: number;
  readonly random: Random;
  /** For keys, nonces, salts and IVs: seeded in memory, truly random on sockets. */
  readonly secrets: { bytes(length: number): Buffer };
  readonly net: Network;
  readonly files: Folder;
  readonly journal: Journal;
  readonly onTransition?: TransitionListener | undefined;
  readonly inspector?: Inspector | undefined;
  /** Given for a user's code, which the lab follows more closely than its own. */
  readonly supervisor?: Supervisor | undefined;
}

export interface Supervisor {
  /** The host's code is about to run, so the promises that settle next are its own. */
  enter(): void;
  /** What was thrown, and where. */
  explain(error: unknown): string;
}

export interface SpawnOptions<M extends AnyStateMachine> extends MachineOptions<M> {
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
  readonly files: Folder;
  /** The running machines, with their names. */
  readonly actors = new Map<AnyActorRef, string>();
  private readonly turns = new TurnQueue((error) => this.fail(error));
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
  }

  get onTransition(): TransitionListener | undefined {
    return this.platform.onTransition;
  }

  get inspector(): Inspector | undefined {
    return this.platform.inspector;
  }

  get followsChildren(): boolean {
    return this.platform.supervisor !== undefined;
  }

  /** The same clock, for RxJS's timed operators. */
  get scheduler(): SchedulerLike {
    return schedulerOn(this.clock);
  }

  unixMs(): number {
    return Math.floor(this.platform.epochMs + this.clock.now());
  }

  /** Settles after this long on the host's clock, and never if the host is stopped before. */
  sleep(ms: number): Promise<void> {
    return new Promise((resolve) => this.clock.after(ms, resolve));
  }

  /**
   * Runs a machine, from the end of this turn. Its notes, log lines and blame go to the journal,
   * the last against `peer`.
   */
  run<M extends AnyStateMachine>(
    machine: M,
    options: MachineOptions<M> & { readonly peer?: string },
  ): RunningMachine<M> {
    const { peer = 'a peer' } = options;
    const running = new RunningMachine(this, machine, options);
    running.join(new Reporting(this, peer));
    return running;
  }

  /** `run` with callbacks, for the library. The machine starts at once, and nothing is journalled for it. */
  spawn<M extends AnyStateMachine>(machine: M, options: SpawnOptions<M>): Actor<M> {
    const { onEmit, onEnd } = options;
    const running = new RunningMachine(this, machine, options);
    if (onEmit) running.join({ perform: onEmit });
    if (onEnd) this.subscribe(running.ended$, onEnd);
    return running.start();
  }

  /**
   * Where a stream ends in an effect. A socket that cannot be opened finishes the program, and any
   * other error, of the stream or of `handle`, is reported as a bug.
   */
  subscribe<T>(value$: Observable<T>, handle: (value: T) => void): Subscription {
    return value$.subscribe({
      next: (value) => this.guard(() => handle(value)),
      error: (error: unknown) => {
        if (error instanceof NetworkError) this.finish({ ok: false, text: error.message });
        else this.fail(error);
      },
    });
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
    if (this.stopped) return;
    const text = `${where}: ${this.platform.supervisor?.explain(error) ?? textOfThrown(error)}`;
    this.record({ t: this.clock.now(), host: this.name, type: 'error', text });
  }

  /** Runs program code at once, and reports what it throws. Then the turns that it queued run. */
  guard(run: () => void): void {
    this.platform.supervisor?.enter();
    this.turns.run(run);
  }

  /** Runs program code after all that waits: at once, if no turn is under way. */
  inTurn(run: () => void): void {
    this.platform.supervisor?.enter();
    this.turns.push(run);
  }

  /** The same, but never at once. */
  enqueue(run: () => void): void {
    this.turns.hold(run);
    // Outside a turn, as in a promise's callback, nothing would run the task. An empty timer starts
    // a turn that does.
    if (!this.turns.isBusy) this.clock.after(0, () => undefined);
  }

  record(entry: Entry): void {
    if (!this.stopped) this.platform.journal(entry);
  }

  stop(how: 'close' | 'reset'): void {
    if (this.stopped) return;
    this.stopped = true;
    this.turns.close();
    this.net.shutDown(how);
    for (const actor of [...this.actors.keys()]) actor.stop();
  }
}

/** Writes what a machine reports in the journal. */
class Reporting<N extends Tagged> {
  constructor(
    private readonly host: Host<N>,
    private readonly peer: string,
  ) {}

  perform(effect: Report<N> | { type: 'send' }): void {
    if (effect.type === 'note') this.host.note(effect.note);
    else if (effect.type === 'log') this.host.log(effect.text);
    else if (effect.type === 'blame') this.host.blame(effect.peer ?? this.peer, effect.rule);
  }
}
