import { Subject } from 'rxjs';
import type { Entry, Verdict } from '../../actors/journal.js';
import type { Checker, RunInfo } from '../../worlds/checker.js';
import type { Json, Reporter } from '../../worlds/world.js';
import { TESTER } from '../check/tester.js';
import { castOf, isExact, isForeign } from '../programs/cast.js';
import { locatedText } from '../programs/location.js';
import type { Plan } from '../scenario/plan.js';
import type { Fault } from '../scenario/schema.js';
import { isUndecoded } from '../tap.js';
import { Digest } from './digest.js';
import { FaultAudit } from './fault-audit.js';
import { LastContacts } from './last-contacts.js';
import { ProgramChecker } from './program-checker.js';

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
  /** What the run was asked to do and did not, and whether it achieved nothing. */
  readonly warnings: readonly string[];
}

export const NOTHING_ACHIEVED = 'no bot achieved anything';
export const NOT_EXACT =
  'the result is not exact: a process runs in real time, so a seed may not repeat';

/** Reads a run's journal: the world's invariants and reporter, and the digest. */
export class RunMonitor {
  readonly violations: Violation[] = [];
  readonly violation$ = new Subject<Violation>();
  readonly reporter: Reporter;
  /** The entrants that failed, with the reason. */
  readonly forfeits = new Map<string, string>();
  /** Those of the world's `sometimes` that happened. */
  readonly happened = new Set<string>();
  /** The bots that must succeed, and have not finished yet. */
  readonly owed: Set<string>;
  /** Why each bot that failed did so, in a run with a user's program. */
  readonly losses: string[] = [];
  events = 0;
  nowMs = 0;
  private readonly contacts: LastContacts | undefined;
  private readonly audit: FaultAudit;
  /** The users' programs. */
  private readonly foreign: ReadonlySet<string> | undefined;
  private readonly programs: ProgramChecker | undefined;
  private warnings: string[] = [];
  private anySucceeded = false;
  private isDecided = false;
  private readonly hasMessages: boolean;
  private checker: Checker | undefined;
  private readonly digest = new Digest();
  private blind = false;

  /** Invariants and the digest need both ends, so `isChecking` is off when one is a stranger. */
  constructor(
    private readonly plan: Plan,
    runInfo: RunInfo,
    readonly isChecking = true,
  ) {
    const { world } = plan.worldModule;
    this.hasMessages = world.dissect !== undefined;
    const latecomers = plan.roles.filter(({ mustSucceed }) => mustSucceed);
    this.owed = new Set(latecomers.map(({ name }) => name));
    this.audit = new FaultAudit(plan, runInfo.real && isExact(plan.worldModule));
    if (castOf(plan.worldModule)) {
      const foreign = plan.roles.filter(({ program }) => isForeign(program));
      this.contacts = new LastContacts(plan.roles);
      this.foreign = new Set(foreign.map(({ name }) => name));
      this.programs = new ProgramChecker(foreign, (...why) => this.violate(...why));
    }
    // A game does not wait for those who only come to see that the server still works.
    const members = runInfo.members.filter(({ name }) => !this.owed.has(name));
    this.reporter = world.reporter(world.openEnded ? { ...runInfo, members } : runInfo);
    if (!isChecking) return;
    this.checker = world.invariants(
      runInfo,
      (invariant, detail) => this.violate(invariant, detail),
      (what) => this.happened.add(what),
    );
  }

  /** The reporter has seen the game decided. */
  get isOver(): boolean {
    return (this.isDecided ||= this.reporter.isOver?.() ?? false);
  }

  readonly see = (entry: Entry): void => {
    this.nowMs = entry.t;
    if (this.isChecking) this.digest.add(entry);
    const isEvent = entry.type === 'event';
    if (isEvent) this.events++;
    else if (entry.type === 'error') this.threw(entry.host, entry.text);
    else if (entry.type === 'finish') this.finished(entry.host, entry.verdict);
    else this.audit.see(entry);
    this.programs?.see(entry);
    this.contacts?.see(entry);
    // A user's program writes no notes or files. Its events are hidden from the checker, which
    // would take them as a sign that it does.
    if (this.blind || (isEvent && this.foreign?.has(entry.host))) return;
    try {
      this.checker?.see(entry);
      if (!this.isDecided && !(this.hasMessages && isUndecoded(entry))) this.reporter.see(entry);
    } catch (error) {
      this.blinded(error);
    }
  };

  violate(invariant: string, detail: string): void {
    if (this.violations.length >= MAX_VIOLATIONS) return;
    const violation = { invariant, atMs: this.nowMs, detail };
    this.violations.push(violation);
    this.violation$.next(violation);
  }

  /** `busy` are the bots that have not finished, and `applied` the faults that had an effect. */
  conclude(nowMs: number, busy: readonly string[], applied?: ReadonlySet<Fault>): void {
    this.nowMs = nowMs;
    try {
      if (!this.blind) this.checker?.end?.(nowMs);
    } catch (error) {
      this.blinded(error);
    }
    this.checker = undefined;
    if (applied && this.isChecking) {
      const hasBots = this.plan.roles.some(({ bot }) => bot !== undefined);
      const isIdle = hasBots && !this.hasAchieved();
      this.warnings = [
        ...this.plan.warnings,
        ...(this.plan.worldModule.world.warnings?.(this.plan.settings) ?? []),
        ...(isExact(this.plan.worldModule) ? [] : [NOT_EXACT]),
        ...this.audit.warnings(applied, nowMs),
        ...(this.programs?.warnings ?? []),
        ...(isIdle ? [NOTHING_ACHIEVED] : []),
      ];
    }
    for (const name of busy.filter((each) => this.owed.has(each))) {
      this.violate('progress', `${name} had not been served when the run ended`);
    }
    if (busy.length > 0 && !this.plan.worldModule.world.openEnded && !this.isOver) {
      const who =
        busy.length > 3
          ? `${busy.slice(0, 3).join(', ')} and ${busy.length - 3} more`
          : busy.join(', ');
      this.violate('time-limit', `${who} had not finished when the run ended`);
    }
  }

  result(): Result {
    const { plan, violations, warnings, events, nowMs: virtualMs } = this;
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
      warnings,
    };
  }

  /** A reporter may count on a server's notes, which a user's program does not write. */
  private hasAchieved(): boolean {
    const achieved = this.reporter.achieved?.() ?? this.anySucceeded;
    return achieved || (this.anySucceeded && isForeign(this.plan.worldModule.world.server));
  }

  private finished(host: string, { ok, text }: Verdict): void {
    const why = (!ok && this.contacts?.explain(host, text)) || text;
    if (this.owed.delete(host) && !ok) this.violate('progress', `${host} was not served: ${why}`);
    else if (!ok && this.contacts?.hasTried(host) && this.losses.length < MAX_VIOLATIONS)
      this.losses.push(`${host} ${why}`);
    if (!ok || this.anySucceeded) return;
    const bot = this.plan.roles.find(({ name }) => name === host)?.bot;
    this.anySucceeded = bot !== undefined && bot !== TESTER;
  }

  private threw(host: string, text: string): void {
    const entrant = this.plan.roles.find(({ name }) => name === host)?.entrant;
    if (entrant === undefined) return this.violate('no-throw', text);
    if (this.forfeits.has(entrant)) return;
    // The text begins with the name of the machine that ran the entrant, which means nothing to the
    // user.
    const reason = text.replace(/^.*?: /, '');
    this.forfeits.set(entrant, reason);
    this.violate('forfeit', `${entrant} forfeits: ${reason}`);
  }

  private blinded(error: unknown): void {
    this.blind = true;
    this.violate('no-throw', `watching the run: ${locatedText(error)}`);
  }
}
