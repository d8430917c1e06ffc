import type { Host, Supervisor } from '../../actors/host.js';
import type { Controls } from '../../worlds/world.js';
import { InputError } from '../input-error.js';
import { locatedText } from '../programs/location.js';
import { timersOn, type Timers } from '../programs/timers.js';
import { stepAsynchronously } from './async-steps.js';
import type { Origin } from './uncaught.js';

interface Supervised {
  readonly host: Host;
  readonly controls?: Controls;
}

/** Knows whose code ran last, and so whom to hand what happens outside any turn. */
export class Supervision {
  /** Why the run cannot go on: a program cannot be run, or asked for what cannot be simulated. */
  refusal: InputError | undefined;
  private active: (() => Supervised) | undefined;

  supervisorOf(member: () => Supervised): Supervisor {
    return {
      enter: () => (this.active = member),
      explain: (error) => {
        if (error instanceof InputError) this.refusal ??= error;
        return locatedText(error);
      },
    };
  }

  uncaught(error: unknown, origin: Origin): void {
    const member = this.active?.();
    if (member?.controls?.uncaught) member.controls.uncaught(error, origin);
    else member?.host.fail(error);
  }

  /** Takes steps until one returns false, with the users' promises settled between them. */
  async drive(step: () => boolean): Promise<void> {
    await stepAsynchronously({
      step,
      uncaught: (error, origin) => this.uncaught(error, origin),
      timers: () => this.timers(),
    });
    if (this.refusal) throw this.refusal;
  }

  private timers(): Timers | undefined {
    const clock = this.active?.().host.clock;
    return (
      clock &&
      timersOn({
        minimumMs: 0,
        after: (delayMs, _, run) => clock.after(delayMs, run),
        reference: () => undefined,
      })
    );
  }
}
