import type { Check } from '../../worlds/checking/check.js';
import { Mismatch, Skip } from '../../worlds/checking/script.js';

export interface CheckResult {
  readonly id: string;
  readonly rule: string;
  readonly status: 'passed' | 'failed' | 'skipped';
  readonly ms: number;
  readonly expected?: string;
  readonly got?: string;
  /** What a failure suggests. */
  readonly diagnosis?: string | undefined;
  /** Why it was skipped. */
  readonly reason?: string;
  /** The last bytes both ways, for a failure. */
  readonly transcript?: readonly string[];
}

/** One fault, with the checks that it failed. The first of them shows it. */
export interface Finding {
  readonly rule: string;
  readonly checks: readonly [string, ...string[]];
}

export function skipped(
  { id, rule }: Pick<CheckResult, 'id' | 'rule'>,
  reason: string,
): CheckResult {
  return { id, rule, status: 'skipped', ms: 0, reason };
}

/** Each check's result. One without a result is skipped for `reason`, and so is a failure that another explains. */
export function resultsOf<C extends Pick<Check, 'id' | 'rule' | 'needs'>>(
  checks: readonly C[],
  results: ReadonlyMap<C, CheckResult>,
  reason: string,
): CheckResult[] {
  const failed = new Set(
    [...results.values()].flatMap(({ id, status }) => (status === 'failed' ? id : [])),
  );
  return checks.map((check) => {
    const result = results.get(check) ?? skipped(check, reason);
    // A result with another rule than its check's reports the server's death, and is never skipped.
    const basic =
      failed.has(check.id) &&
      result.rule === check.rule &&
      check.needs?.find((id) => failed.has(id));
    return basic ? skipped(check, `${basic} must pass first`) : result;
  });
}

/** From what ended a check's script, if anything did. */
export function verdictOf(
  error: unknown,
  transcript: () => string[],
): Omit<CheckResult, 'id' | 'rule' | 'ms'> {
  if (error === undefined) return { status: 'passed' };
  if (error instanceof Skip) return { status: 'skipped', reason: error.message };
  const reason = error instanceof Error ? error.message : 'an error';
  const { expected, got, diagnosis } =
    error instanceof Mismatch ? error : new Mismatch('an answer that can be read', reason);
  return {
    status: 'failed',
    expected,
    got,
    ...(diagnosis && { diagnosis }),
    transcript: transcript(),
  };
}

/** Failures have one cause if they have one diagnosis, or say the same but for their figures. */
export function causeOf({ expected, got, diagnosis }: CheckResult): string {
  // A number before a word in capitals is the code of a reply.
  return diagnosis ?? `${expected}\n${got}`.replace(/-?\d+(?!\d| [A-Z])/g, '#');
}

export function findingsOf(results: readonly CheckResult[]): Finding[] {
  const findings = new Map<string, { rule: string; checks: [string, ...string[]] }>();
  for (const result of results.filter(({ status }) => status === 'failed')) {
    const known = findings.get(causeOf(result));
    if (known) known.checks.push(result.id);
    else findings.set(causeOf(result), { rule: result.rule, checks: [result.id] });
  }
  return [...findings.values()];
}
