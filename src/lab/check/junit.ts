import { printable } from '../../actors/printable.js';
import type { CheckResult } from './result.js';

/** XML cannot hold control characters at all, so they are spelled out first. */
function escape(text: string): string {
  return printable(text).replace(/[<>&"\ufffe\uffff]/g, (character) =>
    character > '\xff' ? '?' : `&#${character.charCodeAt(0)};`,
  );
}

export function toJUnit(world: string, results: readonly CheckResult[]): string {
  const count = (status: CheckResult['status']): number =>
    results.filter((result) => result.status === status).length;
  const cases = results.map(
    ({ id, rule, status, ms, expected, got, reason = '', transcript = [] }) => {
      const start = `  <testcase classname="${escape(world)}" name="${escape(id)}" time="${ms / 1000}"`;
      if (status === 'passed') return `${start}/>`;
      const details = [`expected: ${expected}`, `got: ${got}`, ...transcript]
        .map(escape)
        .join('\n');
      const body =
        status === 'failed'
          ? `<failure message="${escape(rule)}">${details}</failure>`
          : `<skipped message="${escape(reason)}"/>`;
      return `${start}>${body}</testcase>`;
    },
  );
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuite name="${escape(world)}" tests="${results.length}" failures="${count('failed')}" errors="0" skipped="${count('skipped')}">`,
    ...cases,
    '</testsuite>\n',
  ].join('\n');
}
