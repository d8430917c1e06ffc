import { planRun, type Loaded } from '../../../lab/scenario/plan.js';
import { readText } from '../../../lab/scenario/text-file.js';
import { chartsOf, type Chart } from '../../../lab/sweep/coverage.js';
import type { Shrunk } from '../../../lab/sweep/shrink.js';
import { summaryOf, type Summary } from '../../../lab/sweep/summary.js';
import type { SeedRange } from '../../../lab/sweep/sweep.js';
import type { Failure, Tally } from '../../../lab/sweep/tally.js';
import { commandOf, documentOf, noticesOf, type Heading } from '../document.js';
import { html, type Content, type Markup } from '../markup.js';
import { secretsOf } from '../secrets.js';
import { statechartOf } from '../statechart/svg.js';
import { counted, seconds } from '../words.js';
import { countBars, plotOf, shareBar } from './plots.js';

const SHOWN_SEEDS = 40;
const MAX_SCENARIO = 20_000;

export interface SweepFacts {
  readonly loaded: Loaded;
  readonly range: SeedRange;
  readonly tally: Tally;
  readonly shrunk: readonly (Omit<Shrunk, 'scenario' | 'detail'> & {
    readonly file: string;
    readonly command: string;
  })[];
  readonly interrupted: boolean;
  readonly command: string;
  /** The command that runs one seed. */
  readonly again: (seed: number) => string;
}

export function sweepPage(facts: SweepFacts): string {
  const { loaded, range, tally, command } = facts;
  const plan = planRun(loaded, range.from);
  const summary = summaryOf(loaded, tally);
  const { runs, failed, outcomes, sometimes, digest } = summary;
  const plots = Object.entries(outcomes).map(([name, each]) => plotOf(name, each, runs));
  return documentOf({
    kind: 'sweep',
    title: loaded.name,
    facts: [`seeds ${range.from}..${range.to}`, `${plan.netName} network`, `digest ${digest}`],
    verdict: verdictOf(facts),
    command,
    secrets: secretsOf(plan),
    body: [
      shareBar([
        { name: 'held every invariant', count: runs - failed, tone: 'good' },
        { name: 'failed', count: failed, tone: 'bad' },
      ]),
      noticesOf(noticesIn(summary, facts)),
      failed > 0 && html`<h2>Failures</h2>`,
      tally.firstFailures().map((first) => failureOf(first, facts)),
      plots.length > 0 &&
        html`<h2>Outcomes</h2>
          <div class="plots">${plots}</div>`,
      sometimes.length > 0 &&
        html`<h2>In how many runs it happened</h2>
          <div class="card">
            ${countBars(
              sometimes.map((each) => [each.what, each.runs]),
              runs,
            )}
          </div>`,
      coverageOf(summary, facts),
    ],
  });
}

function verdictOf({ tally: { runs, failedRuns }, interrupted }: SweepFacts): Heading['verdict'] {
  if (failedRuns > 0)
    return {
      text: `${failedRuns.toLocaleString('en')} of ${counted(runs, 'run')} failed`,
      tone: 'bad',
    };
  if (interrupted) return { text: `Interrupted after ${counted(runs, 'run')}`, tone: 'warn' };
  return { text: `${counted(runs, 'run')}, and none failed`, tone: 'good' };
}

function noticesIn(
  { warnings, divergences, runs }: Summary,
  { interrupted, range }: SweepFacts,
): string[] {
  return [
    ...(interrupted ? [`Interrupted: these are the runs before seed ${range.from + runs}.`] : []),
    ...warnings.map(
      (each) =>
        `In ${each.runs === runs ? 'every run' : `${each.runs} of ${runs} runs`}, ${each.warning}`,
    ),
    ...divergences
      .slice(0, 1)
      .map(
        ({ seed, usualCauses }) =>
          `Seed ${seed} does not repeat, so a failure may not either. The usual causes are ${usualCauses}.`,
      ),
  ];
}

function failureOf(
  { invariant, seed, atMs, detail }: Failure,
  { tally, shrunk, again }: SweepFacts,
): Markup {
  const count = tally.failed.get(invariant) ?? 0;
  const seeds = tally.failures
    .filter((each) => each.invariant === invariant)
    .slice(0, SHOWN_SEEDS)
    .map((each) => each.seed);
  const small = shrunk.find((each) => each.invariant === invariant);
  const sizeOf = ({ bots, faults }: Shrunk['before']): string =>
    `${counted(bots, 'bot')} and ${counted(faults, 'fault')}`;
  return html`<article class="card finding">
    <h3>${invariant} <span class="badge bad">${counted(count, 'run')}</span></h3>
    <dl>
      <dt>First</dt>
      <dd>Seed ${seed}, at ${seconds(atMs)} s: ${detail}</dd>
      <dt>Again</dt>
      <dd>${commandOf(again(seed))}</dd>
      ${
        small &&
        html`<dt>Shrunk</dt>
          <dd>
            From ${sizeOf(small.before)} to
            <b>${sizeOf(small)}</b> ${commandOf(small.command)}${scenarioIn(small.file)}
          </dd>`
      }
      <dt>Seeds</dt>
      <dd>${seeds.join(', ')}${count > seeds.length && ', …'}</dd>
    </dl>
  </article>`;
}

/** Whoever is sent the page does not have the file. */
function scenarioIn(file: string): Content {
  const text = readText(file).trimEnd();
  const lines = text.split('\n').map((line) => html`<li>${line}</li>`);
  return (
    text.length <= MAX_SCENARIO &&
    html`<ol class="transcript scenario">
      ${lines}
    </ol>`
  );
}

function coverageOf({ coverage }: Summary, { loaded, tally }: SweepFacts): Content {
  const sum = (key: 'taken' | 'total'): number =>
    coverage.reduce((all, each) => all + each[key], 0);
  if (sum('total') === 0) return undefined;
  return html`<h2>State machine transitions taken: ${sum('taken')} of ${sum('total')}</h2>
    <p class="toned dim">
      Those that no run took are <b class="toned bad">bold and red</b>, and an arrow that none took
      is dashed.
    </p>
    ${chartsOf(loaded.worldModule, tally.charts.values()).map((chart) => machineOf(chart, tally.taken))}`;
}

function machineOf({ machine, transitions, outline }: Chart, taken: ReadonlySet<string>): Markup {
  const all = Object.entries(transitions);
  const missed = all.flatMap(([key, description], n) => (taken.has(key) ? [] : { n, description }));
  const count = all.length - missed.length;
  const tone = missed.length === 0 ? 'good' : count === 0 ? 'bad' : 'warn';
  return html`<details class="card machine" ${missed.length > 0 && count > 0 && 'open'}>
    <summary>
      <b>${machine}</b> <span class="badge ${tone}">${count} of ${all.length}</span>
    </summary>
    <div class="scrolls" tabindex="0">
      ${statechartOf(machine, outline, new Set(missed.map(({ n }) => n)))}
    </div>
    <ul class="untaken">
      ${missed.map(({ description }) => html`<li>never ${description}</li>`)}
    </ul>
  </details>`;
}
