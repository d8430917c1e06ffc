import { formatAddress } from '../../actors/network.js';
import type { Check } from '../../worlds/checking/check.js';
import { sleep, until, type Script } from '../../worlds/checking/script.js';
import { InputError } from '../input-error.js';
import type { CheckRun, Target } from './check-run.js';

/** How long a server is given to die of a check. */
const DYING_MS = 50;
const BACKGROUND_MS = 2000;

/** Finds out whether the server under test still lives, and starts it again where the lab can. */
export class ServerWatch {
  private readonly gate: Check | undefined;
  private background: CheckRun[] = [];
  private probes = 0;
  private isReached = false;
  /**
   * The gate is the check that the server answers at all. Until it has passed once, its failure
   * does not mean that the server has died.
   */
  private hasPassedGate = false;

  constructor(
    private readonly target: Target,
    private readonly checks: readonly Check[],
    /** Starts a check that is no suspect if the server dies. */
    private readonly start: (check: Check) => CheckRun,
  ) {
    this.gate = checks.find(({ gate }) => gate === 'answers');
  }

  /** Takes note of a finished run, and fails if it shows that there never was a server. */
  see({ check, result, refusal, heardAnything }: CheckRun): void {
    const { plan, server, own } = this.target;
    this.hasPassedGate ||= check === this.gate && result?.status === 'passed';
    if (this.isReached) return;
    if (refusal && !this.background.some((run) => run.heardAnything)) throw new InputError(refusal);
    // Over UDP nothing refuses: an absent server shows only by its silence.
    const isUnheard = check === this.gate && result?.status === 'failed' && !heardAnything;
    if (isUnheard && plan.transport === 'udp' && !own)
      throw new InputError(`nothing answers at ${formatAddress(server)}`);
    this.isReached = true;
  }

  /**
   * Runs the gate again. It returns a description of the server's death, or nothing if it still
   * answers.
   */
  *probe(after?: Check): Script<string | undefined> {
    const { gate, hasPassedGate } = this;
    const { own } = this.target;
    yield* sleep(DYING_MS);
    for (let tries = 0; gate && !own?.exit; tries++) {
      // A new id makes the check draw new names, so it cannot clash with those that the server
      // still holds.
      const run = this.start({ ...gate, id: `${gate.id}/${++this.probes}` });
      yield* until(() => run.result !== undefined, Infinity);
      if (own?.exit && !run.heardAnything) break;
      if (run.result?.status !== 'failed' || (run.heardAnything && !hasPassedGate))
        return undefined;
      if (run.refusal) return `it died: ${run.refusal}`;
      if (!hasPassedGate && after?.gate === 'learns') return undefined;
      if (tries > 0) return `it hung: a new client gets ${run.result.got}`;
    }
    return own?.exit && `it ${own.exit}`;
  }

  *restart(): Script {
    const hadBackground = this.background.length > 0;
    this.stopBackground();
    yield* this.target.own?.restart() ?? [];
    if (hadBackground) yield* this.startBackground();
  }

  *startBackground(): Script {
    this.background = this.checks.filter(({ background }) => background).map(this.start);
    for (let waitedMs = 0; waitedMs < BACKGROUND_MS; waitedMs += DYING_MS) {
      if (this.background.every((run) => run.heardAnything || run.result)) return;
      yield* sleep(DYING_MS);
    }
  }

  stopBackground(): void {
    for (const run of this.background.splice(0)) run.abort();
  }
}
