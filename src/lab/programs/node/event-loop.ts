import type { Timer } from '../../../actors/clock.js';
import type { Host } from '../../../actors/host.js';
import type { TimerLoop } from '../timers.js';

/** After so many callbacks in a row that waited for nothing, each takes a little time. */
const FREE_CALLBACKS = 1000;
const SPIN_MS = 0.125;

export interface LoopOwner {
  threw(error: unknown): void;
  /** Nothing is left that keeps the program alive. */
  emptied(): void;
  /** Ends the run: the program has used something that cannot be simulated. */
  refuse(what: string): never;
}

/** One Node program's event loop. Each callback is a step of the run, and an event in its journal. */
export class EventLoop implements TimerLoop {
  readonly minimumMs = 1;
  isOver = false;
  private readonly holders = new Set<object>();
  private inARow = 0;

  constructor(
    readonly host: Host,
    private readonly name: string,
    readonly owner: LoopOwner,
  ) {}

  /** Calls the program now. */
  dispatch(event: string, run: () => void): void {
    this.inARow = 0;
    this.call(event, run);
  }

  after(delayMs: number, event: string, run: () => void): Timer {
    const { clock } = this.host;
    if (delayMs > 0) return clock.after(delayMs, () => this.dispatch(event, run));
    // A program that polls with `setImmediate` would otherwise stop the clock.
    return clock.after(++this.inARow > FREE_CALLBACKS ? SPIN_MS : 0, () => this.call(event, run));
  }

  /** Calls the program in a later step, as Node does when its system has done some work. */
  complete(event: string, run: () => void): void {
    const request = {};
    this.reference(request, true);
    this.after(0, event, () => {
      this.reference(request, false);
      run();
    });
  }

  nextTick(run: () => void): void {
    process.nextTick(() => this.isOver || run());
  }

  reference(holder: object, holds: boolean): void {
    if (holds) this.holders.add(holder);
    else if (this.holders.delete(holder) && this.holders.size === 0)
      this.whenEmpty(() => this.owner.emptied());
  }

  /**
   * Calls `run` if nothing keeps the program alive. It looks in a later step, since ticks and
   * promises may yet start something.
   */
  whenEmpty(run: () => void): void {
    this.host.clock.after(0, () => this.holders.size === 0 && this.call('idle', run));
  }

  private call(event: string, run: () => void): void {
    if (this.isOver) return;
    const { host, name: actor } = this;
    host.record({ t: host.clock.now(), host: host.name, type: 'event', actor, event });
    host.guard(() => {
      try {
        run();
      } catch (error) {
        this.owner.threw(error);
      }
    });
  }
}

/** A socket or a server, which keeps its program alive while it is active and referenced. */
export class Handle {
  private isActive = false;
  private isReferenced = true;

  constructor(private readonly loop: EventLoop) {}

  setActive(isActive: boolean): void {
    this.isActive = isActive;
    this.loop.reference(this, isActive && this.isReferenced);
  }

  setReferenced(isReferenced: boolean): void {
    this.isReferenced = isReferenced;
    this.setActive(this.isActive);
  }
}
