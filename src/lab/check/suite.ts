import type { Check } from '../../worlds/checking/check.js';
import { sleep, until, type Script } from '../../worlds/checking/script.js';
import { InputError } from '../input-error.js';
import { CheckRun, type Target } from './check-run.js';
import { CHECK_TIMEOUT_MS } from './dialogue.js';
import { LATE_MS, LatenessMeter } from './lateness.js';
import { causeOf, resultsOf, skipped, type CheckResult } from './result.js';
import { selected } from './selection.js';
import { ServerWatch } from './server-watch.js';
import { Suspects } from './suspects.js';
import { Tasks } from './tasks.js';

/** Checks that run at once, and the gap between starts that spares a short accept queue. */
const LANES = 24;
const STAGGER_MS = 10;
/** After this long, no more checks are started against a server that takes them one at a time. */
const SERIAL_BUDGET_MS = 20_000;
const TRIES = 3;
const GATES = ['learns', 'answers', 'parallel'] as const;
const INTERFERENCE =
  'It passes by itself and fails beside other clients, so the server mixes them up';
const SURVIVES = 'A server goes on serving, whatever one client does';

export interface Checking {
  readonly only?: readonly string[] | undefined;
  readonly onProgress?: (done: readonly CheckResult[], total: number) => void;
}

const isLong = ({ timeoutMs = 0 }: Check): boolean => timeoutMs > CHECK_TIMEOUT_MS;

/** Runs a world's checks against a server. It fails if the server is not there. */
export async function runSuite(
  target: Target,
  checking: Checking,
  drive?: (isDone: () => boolean) => Promise<void>,
): Promise<CheckResult[]> {
  const { world } = target.plan.worldModule;
  const all = (await world.checks?.()) ?? [];
  if (all.length === 0) throw new InputError(`the world ${world.name} has no checks`);
  const suite = new Suite(target, all, checking);
  const results = suite.begin();
  return (await Promise.all([results, drive?.(() => suite.isOver)]))[0];
}

/**
 * The gates run first, then most checks side by side, and last the disruptive ones. No failure is
 * believed before the server has shown that it still lives, and none that rests on timing before it
 * has been seen with nothing else under way.
 */
class Suite {
  isOver = false;
  private serial = false;
  private readonly learned = new Set<string>();
  private readonly lateness: LatenessMeter | undefined;
  private readonly checks: readonly Check[];
  private readonly results = new Map<Check, CheckResult>();
  private readonly suspects = new Suspects();
  private readonly startMs: number;
  /** The causes of failures that have also shown with no other check running. */
  private readonly confirmed = new Set<string>();
  private readonly server: ServerWatch;
  private tasks: Tasks | undefined;
  /** Even the mildest check kills the server, so each check gets a fresh one. */
  private isFragile = false;
  /** Why the rest are skipped. */
  private giveUp: string | undefined;

  constructor(
    private readonly target: Target,
    private readonly all: readonly Check[],
    private readonly checking: Checking,
  ) {
    const { clock } = target.environment;
    this.checks = selected(
      all.filter(({ background }) => !background),
      checking.only,
    );
    this.lateness = target.real ? new LatenessMeter(clock) : undefined;
    this.startMs = clock.now();
    this.server = new ServerWatch(target, all, (check) => this.start(check, false));
  }

  begin(): Promise<CheckResult[]> {
    return new Promise<CheckResult[]>((resolve, reject) => {
      const end = (then: () => void): void => {
        this.isOver = true;
        this.tasks?.abandon();
        this.lateness?.stop();
        this.server.stopBackground();
        then();
      };
      this.tasks = new Tasks(this.target.environment.clock, (error) =>
        end(() => reject(error instanceof Error ? error : new Error(String(error)))),
      );
      this.tasks.start(this.script(), () =>
        end(() => resolve(resultsOf(this.checks, this.results, this.giveUp ?? ''))),
      );
    });
  }

  private *script(): Script {
    yield* this.server.startBackground();
    for (const gate of GATES) {
      // Gates are the checks that others depend on, so they run even when they were not asked for.
      const gates = (gate === 'learns' ? this.all : this.checks).filter(
        (check) => check.gate === gate,
      );
      for (const check of gates) yield* this.passGate(check);
    }
    const rest = this.checks.filter(({ gate }) => !gate);
    const ordinary = rest.filter(({ disruptive }) => !disruptive);
    const first = (check: Check): number => Number(isLong(check) === this.serial);
    const doubtful = yield* this.sideBySide(ordinary.toSorted((a, b) => first(a) - first(b)));
    const passed = doubtful.filter(({ result }) => result?.status === 'passed');
    const again = yield* this.sideBySide(passed.map(({ check }) => check));
    const left = [...doubtful.filter((each) => !passed.includes(each)), ...again];
    const needs = ({ check }: CheckRun): number => check.needs?.length ?? 0;
    for (const { check, result, isDoubtful } of left.toSorted((a, b) => needs(a) - needs(b))) {
      const isFailure = result?.status === 'failed';
      if (isFailure && (this.confirmed.has(causeOf(result)) || this.isExplained(check)))
        this.report(check, result);
      else yield* this.alone(check, isFailure);
      if (isFailure && !isDoubtful && this.results.get(check)?.status === 'passed')
        this.report(check, { ...result, diagnosis: INTERFERENCE });
    }
    this.server.stopBackground();
    for (const check of this.all.filter(({ gate }) => gate === 'survives'))
      yield* this.passGate(check);
    for (const check of rest.filter(({ disruptive }) => disruptive)) {
      yield* this.alone(check);
      if (this.results.get(check)?.status !== 'skipped' || !this.target.own || this.isFragile)
        continue;
      // Earlier checks may have used up what this one needs.
      yield* this.server.restart();
      yield* this.alone(check);
    }
  }

  private *passGate(check: Check): Script {
    yield* this.alone(check);
    const { status, rule, diagnosis } = this.results.get(check) ?? {};
    if (status === 'failed' && check.gate === 'survives') {
      this.isFragile = true;
      if (!this.target.own)
        this.giveUp ??= `the server failed ${check.id}; with --server the lab starts it again`;
    }
    if (status !== 'failed' || rule === SURVIVES) return;
    if (check.gate === 'answers') this.giveUp ??= diagnosis ?? `the server failed ${check.id}`;
    this.serial ||= check.gate === 'parallel';
    if (this.serial) this.server.stopBackground();
  }

  /** Returns the runs whose verdicts may be a matter of timing. */
  private *sideBySide(checks: readonly Check[]): Script<CheckRun[]> {
    const waiting = [...checks];
    const doubtful: CheckRun[] = [];
    let runs: CheckRun[] = [];
    const running = (): CheckRun[] => runs.filter(({ result }) => !result);
    const hasFailure = (): boolean => runs.some(({ result }) => result?.status === 'failed');
    const mayStart = (check: Check): boolean =>
      running().length < (this.serial ? 1 : LANES) &&
      !(check.alone && running().some((run) => run.check.alone));
    while (waiting.length + runs.length > 0 && !this.hasGivenUp()) {
      if (this.isFragile) {
        for (const check of waiting.splice(0)) yield* this.alone(check);
        break;
      }
      yield* until(
        () => hasFailure() || waiting.some(mayStart) || running().length === 0,
        Infinity,
      );
      const next = hasFailure() ? undefined : waiting.find(mayStart);
      if (next) {
        waiting.splice(waiting.indexOf(next), 1);
        runs.push(this.start(next));
        this.progress(runs);
        yield* sleep(STAGGER_MS);
        continue;
      }
      yield* until(
        () => running().every(({ check }) => isLong(check) && !check.alone && !this.serial),
        Infinity,
      );
      const over = runs.filter(({ result }) => result);
      const suspects = this.suspects.list();
      let death = yield* this.probe();
      if (death && running().length > 0) {
        // A long check may only have kept the server busy.
        const aborted = running();
        for (const run of aborted) run.abort();
        yield* until(() => running().length === 0, Infinity);
        waiting.unshift(...aborted.map(({ check }) => check));
        runs = runs.filter((run) => !aborted.includes(run));
        death = yield* this.probe();
      }
      runs = runs.filter((run) => !over.includes(run));
      if (death) {
        yield* this.findKiller(death, suspects, [...over, ...runs.splice(0)]);
        continue;
      }
      for (const run of over) {
        if (run.isDoubtful || this.mayBeInterference(run)) doubtful.push(run);
        else if (run.result) this.report(run.check, run.result);
      }
    }
    return doubtful;
  }

  /**
   * Finds the check that killed the server. It died during these runs, so their own failures mean
   * nothing.
   */
  private *findKiller(
    death: string,
    suspects: readonly CheckRun[],
    runs: readonly CheckRun[],
  ): Script {
    for (const run of runs) {
      if (run.result && run.result.status !== 'failed' && !run.isDoubtful)
        this.report(run.check, run.result);
    }
    const failed = runs.filter(({ check }) => !this.results.has(check));
    const [likeliest = failed[0] ?? runs.at(-1), ...others] = suspects;
    if (!likeliest) return;
    if (this.target.own) {
      yield* this.server.restart();
      const checks = [...new Set([likeliest, ...others, ...failed].map(({ check }) => check))];
      for (const check of checks) yield* this.alone(check);
      if (checks.some((check) => this.results.get(check)?.rule === SURVIVES)) return;
    }
    const beside = others
      .map(({ check }) => check.id)
      .slice(0, 3)
      .join(', ');
    const hint = this.target.own
      ? 'No check did that by itself, so it takes several clients at once'
      : beside && `It may also have been ${beside}; with --server the lab finds out`;
    this.blame(likeliest, death, hint);
  }

  /**
   * Runs a check with no other under way. `isRepeat` means that it has already failed beside
   * others.
   */
  private *alone(check: Check, isRepeat = false): Script {
    let failure: CheckResult | undefined;
    for (let tries = 1; !this.hasGivenUp(); tries++) {
      if (this.isFragile || (check.disruptive && tries > 1 && this.target.own))
        yield* this.server.restart();
      const run = this.start(check);
      yield* until(() => run.result !== undefined, Infinity);
      const { result = skipped(check, '') } = run;
      this.server.see(run);
      const isGate = check.gate === 'answers' || check.gate === 'learns';
      const death =
        (isGate || this.isFragile) && result.status === 'failed'
          ? this.target.own?.exit
          : yield* this.probe(check);
      if (death) {
        this.blame(run, death);
        this.isFragile ||= isGate;
        if (this.target.own && !this.isFragile) yield* this.server.restart();
        return;
      }
      // The first try may have used up what the check needs.
      if (failure && result.status === 'skipped') return this.report(check, failure);
      const isLate = run.latenessMs > LATE_MS;
      if (result.status === 'failed' && !isLate) failure = result;
      if (!run.isDoubtful || (!isLate && (isRepeat || tries > 1))) {
        if (result.status === 'failed') this.confirmed.add(causeOf(result));
        return this.report(check, result);
      }
      if (tries < TRIES) continue;
      return this.report(
        check,
        skipped(
          check,
          `it cannot be told: this machine is too busy, and was over ${LATE_MS} ms late in ${TRIES} tries`,
        ),
      );
    }
  }

  private *probe(after?: Check): Script<string | undefined> {
    return this.isFragile ? undefined : yield* this.server.probe(after);
  }

  private blame({ check, transcript, result }: CheckRun, got: string, hint?: string): void {
    const expected = `a server that still answers after this check: ${check.rule}`;
    const diagnosis = `The server stopped serving. ${check.ifFatal ?? ''}`.trim();
    const { id } = check;
    const ms = result?.ms ?? 0;
    this.report(check, {
      id,
      rule: SURVIVES,
      status: 'failed',
      ms,
      expected,
      got: hint ? `${got}. ${hint}` : got,
      diagnosis,
      transcript: transcript.toLines(),
    });
    if (!this.target.own)
      this.giveUp = `the server stopped serving after ${id}; with --server the lab starts it again`;
  }

  private hasGivenUp(): boolean {
    const { real, environment } = this.target;
    if (real && this.serial && environment.clock.now() - this.startMs > SERIAL_BUDGET_MS)
      this.giveUp ??=
        'the server takes one client at a time, so there was no time for it; try --only';
    return this.giveUp !== undefined;
  }

  /** Where clients have nothing to do with one another, a failure is tried again alone. */
  private mayBeInterference({ result }: CheckRun): boolean {
    const { transport, worldModule } = this.target.plan;
    const isPrivate = transport === 'tcp' && Boolean(worldModule.world.independentClients);
    return isPrivate && !this.serial && result?.status === 'failed';
  }

  /** A more basic check has failed, so this one could say no more. */
  private isExplained({ needs = [] }: Check): boolean {
    return [...this.results.values()].some(
      ({ id, status }) => status === 'failed' && needs.includes(id),
    );
  }

  private start(check: Check, isSuspect = true): CheckRun {
    const { serial, learned, lateness } = this;
    const run: CheckRun = new CheckRun(this.target, check, {
      ...{ serial, learned, lateness },
      onTraffic: (what) => isSuspect && this.suspects.see(run, what),
      onEnd: () => this.tasks?.wake(),
    });
    run.begin();
    return run;
  }

  private report(check: Check, result: CheckResult): void {
    this.results.set(check, result);
    this.progress([]);
  }

  private progress(runs: readonly CheckRun[]): void {
    const passed = runs.flatMap(({ result }) => (result?.status === 'passed' ? result : []));
    this.checking.onProgress?.([...this.results.values(), ...passed], this.checks.length);
  }
}
