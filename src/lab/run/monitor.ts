import type { Entry } from '../../actors/journal.js';
import { textOfThrown } from '../../actors/thrown.js';
import type { Checker, RunInfo } from '../../worlds/checker.js';
import type { Json, Reporter } from '../../worlds/world.js';
import type { Plan } from '../scenario/plan.js';
import { Digest } from './digest.js';

/** Violations kept for one run. */
export const MAX_VIOLATIONS = 100;

export interface Violation {
  readonly invariant: string;
  readonly atMs: number;
  readonly detail: string;
}

/** What `sim --json` prints. */
export interface Result {
  readonly scenario: string;
  readonly seed: number;
  /** No invariant was broken. */
  readonly ok: boolean;
  readonly digest: string;
  readonly virtualMs: number;
  /** The events delivered to machines. */
  readonly events: number;
  readonly outcome: Record<string, Json>;
  readonly violations: readonly Violation[];
}

/** Reads a run's journal: the world's invariants and reporter, and the digest. */
export class RunMonitor {
  readonly violations: Violation[] = [];
  readonly reporter: Reporter;
  /** The entrants that failed, with the reason. */
  readonly forfeits = new Map<string, string>();
  events = 0;
  private checker: Checker | undefined;
  private readonly digest = new Digest();
  private nowMs = 0;
  private blind = false;

  /** Invariants and the digest need both ends, so `isJudging` is off when one is a stranger. */
  constructor(
    private readonly plan: Plan,
    runInfo: RunInfo,
    readonly isChecking = true,
  ) {
    const { world } = plan.worldModule;
    this.reporter = world.reporter(runInfo);
    if (isChecking)
      this.checker = world.invariants(runInfo, (invariant, detail) =>
        this.violate(invariant, detail),
      );
  }

  readonly see = (entry: Entry): void => {
    this.nowMs = entry.t;
    if (this.isChecking) this.digest.add(entry);
    if (entry.type === 'event') this.events++;
    else if (entry.type === 'error') this.threw(entry.host, entry.text);
    if (this.blind) return;
    try {
      this.checker?.see(entry);
      this.reporter.see(entry);
    } catch (error) {
      this.blinded(error);
    }
  };

  violate(invariant: string, detail: string): void {
    if (this.violations.length < MAX_VIOLATIONS)
      this.violations.push({ invariant, atMs: this.nowMs, detail });
  }

  /** `busy` are the bots that have not finished. */
  conclude(nowMs: number, busy: readonly string[]): void {
    this.nowMs = nowMs;
    try {
      if (!this.blind) this.checker?.end?.(nowMs);
    } catch (error) {
      this.blinded(error);
    }
    this.checker = undefined;
    if (busy.length > 0 && !this.plan.worldModule.world.openEnded && !this.reporter.isOver?.()) {
      const who =
        busy.length > 3
          ? `${busy.slice(0, 3).join(', ')} and ${busy.length - 3} more`
          : busy.join(', ');
      this.violate('time-limit', `${who} had not finished when the run ended`);
    }
  }

  result(): Result {
    const { plan, violations, events, nowMs: virtualMs } = this;
    const [digest, outcome] = [this.digest.hex(), this.reporter.outcome()];
    return {
      scenario: plan.name,
      seed: plan.seed,
      ok: violations.length === 0,
      digest,
      virtualMs,
      events,
      outcome,
      violations,
    };
  }

  private threw(host: string, text: string): void {
    const entrant = this.plan.roles.find(({ name }) => name === host)?.entrant;
    if (entrant === undefined) return this.violate('no-throw', text);
    if (this.forfeits.has(entrant)) return;
    // What follows the name of the machine that it played through.
    const reason = text.replace(/^.*?: /, '');
    this.forfeits.set(entrant, reason);
    this.violate('forfeit', `${entrant} forfeits: ${reason}`);
  }

  private blinded(error: unknown): void {
    this.blind = true;
    this.violate('no-throw', `watching the run: ${textOfThrown(error)}`);
  }
}
