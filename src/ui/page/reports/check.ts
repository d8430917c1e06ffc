import { findingsOf, type CheckResult, type Finding } from '../../../lab/check/result.js';
import { commandOf, documentOf, type Heading } from '../document.js';
import { html, type Content, type Markup } from '../markup.js';
import { counted } from '../words.js';
import { shareBar } from './plots.js';

export interface CheckFacts {
  readonly world: string;
  /** What was checked, such as `server 127.0.0.1:3999`. */
  readonly subject: string;
  readonly seed: number;
  readonly results: readonly CheckResult[];
  readonly secrets: readonly string[];
  /** The command for one check, or with none for this report. */
  readonly again: (id?: string) => string;
}

const STATUSES = {
  passed: { sign: '✓', tone: 'good' },
  failed: { sign: '✗', tone: 'bad' },
  skipped: { sign: '–', tone: 'warn' },
} as const;

/** A report to hand in: each fault once, with the bytes that show it, and then every check. */
export function checkPage(facts: CheckFacts): string {
  const { world, subject, seed, results, secrets, again } = facts;
  const findings = findingsOf(results);
  const shares = Object.entries(STATUSES).map(([name, { tone }]) => ({
    name,
    tone,
    count: results.filter(({ status }) => status === name).length,
  }));
  return documentOf({
    kind: 'check',
    title: world,
    facts: [subject, `seed ${seed}`, counted(results.length, 'check')],
    verdict: verdictOf(results, findings),
    command: again(),
    secrets,
    body: [
      shareBar(shares),
      findings.length > 0 && html`<h2>What to mend</h2>`,
      findings.map((finding, n) => findingOf(finding, n + 1, facts)),
      html`<h2>Every check</h2>
        <div class="card">${groupsOf(results, findings)}</div>`,
    ],
  });
}

function verdictOf(
  results: readonly CheckResult[],
  findings: readonly Finding[],
): Heading['verdict'] {
  if (findings.length > 0)
    return { text: `${counted(findings.length, 'thing')} to mend`, tone: 'bad' };
  const passed = results.filter(({ status }) => status === 'passed').length;
  if (passed === 0) return { text: 'Nothing was shown to work', tone: 'bad' };
  return { text: `${counted(passed, 'check')} passed, and none failed`, tone: 'good' };
}

function findingOf(
  { rule, checks }: Finding,
  number: number,
  { results, again }: CheckFacts,
): Markup {
  const [first, ...others] = checks;
  const {
    expected,
    got,
    diagnosis,
    transcript = [],
  } = results.find(({ id }) => id === first) ?? {};
  return html`<article class="card finding" id="finding-${number}">
    <h3><span class="number">${number}</span> ${diagnosis ?? rule}</h3>
    <dl>
      <dt>Check</dt>
      <dd><code>${first}</code>${diagnosis && `: ${rule}`}</dd>
      <dt>Expected</dt>
      <dd><code class="toned good">${expected}</code></dd>
      <dt>Got</dt>
      <dd><code class="toned bad">${got}</code></dd>
      ${
        transcript.length > 0 &&
        html`<dt>Bytes</dt>
          <dd>
            <ol class="transcript">
              ${transcript.map(transcriptLine)}
            </ol>
          </dd>`
      }
      ${
        others.length > 0 &&
        html`<dt>Also in</dt>
          <dd><code>${others.join(', ')}</code></dd>`
      }
      <dt>Again</dt>
      <dd>${commandOf(again(first))}</dd>
    </dl>
  </article>`;
}

function transcriptLine(line: string): Markup {
  const isSent = /^ *\S+ ms {2}(\S+ {2})?sent /.test(line);
  return html`<li class="${isSent && 'sent'}">${line}</li>`;
}

/** By the first word of their ids, as `--only` groups them. */
function groupsOf(results: readonly CheckResult[], findings: readonly Finding[]): Markup {
  const groupOf = ({ id }: CheckResult): string => id.replace(/\/.*/, '');
  const rowsOf = (group: string): Content =>
    results.filter((result) => groupOf(result) === group).map((result) => rowOf(result, findings));
  return html`<table class="checks">
    ${[...new Set(results.map(groupOf))].map(
      (group) =>
        html`<tbody>
          ${rowsOf(group)}
        </tbody>`,
    )}
  </table>`;
}

function rowOf({ id, rule, status, reason }: CheckResult, findings: readonly Finding[]): Markup {
  const { sign, tone } = STATUSES[status];
  const number = findings.findIndex(({ checks }) => checks.includes(id)) + 1;
  return html`<tr class="${status}">
    <td class="toned ${tone}">${sign} ${status}</td>
    <td><code>${id}</code></td>
    <td>
      ${rule} ${number > 0 && html`<a href="#finding-${number}">See ${number}.</a>`}
      ${reason && html`<i class="toned warn">Skipped: ${reason}</i>`}
    </td>
  </tr>`;
}
