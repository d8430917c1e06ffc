import { findingsOf, type CheckResult } from '../lab/check/result.js';
import type { Line } from '../ui/line.js';
import { counted } from '../worlds/engines/words.js';
import { text } from './output.js';

const NAMED_CHECKS = 4;

export function countsOf(results: readonly CheckResult[]): Record<CheckResult['status'], number> {
  const counts = { passed: 0, failed: 0, skipped: 0 };
  for (const { status } of results) counts[status]++;
  return counts;
}

/** Reports each fault once, with the first check that shows it. `again` gives the command for one check. */
export function checkLines(results: readonly CheckResult[], again: (id: string) => string): Line[] {
  const findings = findingsOf(results);
  const counts = countsOf(results);
  const totals = Object.entries(counts)
    .map(([how, count]) => `${count} ${how}`)
    .join(', ');
  const verdict =
    findings.length > 0
      ? `: ${counted(findings.length, 'thing')} to mend`
      : counts.passed === 0
        ? ': no check passed, so nothing is known to work'
        : '';
  return [
    ...findings.flatMap(({ checks: [first, ...others] }) =>
      results
        .filter(({ id }) => id === first)
        .flatMap((result) => findingLines(result, others, again(first))),
    ),
    ...skipLines(results),
    text(totals + verdict, verdict ? 'bad' : 'good'),
  ];
}

function findingLines(
  { id, rule, expected, got, diagnosis, transcript = [] }: CheckResult,
  others: readonly string[],
  command: string,
): Line[] {
  const more = others.length > NAMED_CHECKS ? ` and ${others.length - NAMED_CHECKS} more` : '';
  return [
    text(`✗ ${id}: ${rule}`, 'bad'),
    ...transcript.map((line) => text(`    ${line}`, 'dim')),
    text(`  expected  ${expected}`),
    text(`  got       ${got}`),
    ...(diagnosis ? [text(`  cause     ${diagnosis}`, 'warn')] : []),
    ...(others.length > 0
      ? [text(`  also in   ${others.slice(0, NAMED_CHECKS).join(', ')}${more}`)]
      : []),
    text(`  again     ${command}`),
    [],
  ];
}

function skipLines(results: readonly CheckResult[]): Line[] {
  const reasons = new Set(results.flatMap(({ reason }) => reason ?? []));
  return [...reasons].map((reason) => {
    const ids = results.filter((result) => result.reason === reason).map(({ id }) => id);
    const which = ids.length > NAMED_CHECKS ? `${ids.length} checks` : ids.join(', ');
    return text(`- skipped ${which}: ${reason}`, 'warn');
  });
}
