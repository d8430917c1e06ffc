import type { Violation } from '../../../lab/run/monitor.js';
import type { TrafficRow } from '../../../lab/story/traffic.js';
import { html, type Content, type Markup } from '../markup.js';
import { momentOf, seconds, toneName } from '../words.js';
import type { RunRecorder } from './recorder.js';
import { stepOf } from './steps.js';

const MAX_EXPLAINED = 20;
const MAX_DETAIL = 2000;

/** Each violation with what led to it. The first is open. */
export function violationsOf(recorder: RunRecorder, violations: readonly Violation[]): Content {
  if (violations.length === 0) return undefined;
  const more = violations.length - MAX_EXPLAINED;
  return html`<section class="card violations" aria-label="Violations" tabindex="0">
    ${violations.slice(0, MAX_EXPLAINED).map((each, n) => violationOf(recorder, each, n === 0))}
    ${more > 0 && html`<p class="empty">And ${more} more, which the story lists.</p>`}
  </section>`;
}

function violationOf(recorder: RunRecorder, violation: Violation, isOpen: boolean): Markup {
  const { invariant, atMs, detail } = violation;
  const { parties = [], earlier = [], rows = [] } = recorder.story.causeOf(violation) ?? {};
  const rowOf = (row: TrafficRow): Markup => causeRow(recorder, row, parties[0]);
  return html`<details data-at="${atMs}" ${isOpen && 'open'}>
    <summary>
      <b class="toned bad">✗ ${invariant}</b> at
      <a href="${momentOf(atMs, parties[0])}">${seconds(atMs)} s</a>: ${detail.slice(0, MAX_DETAIL)}
    </summary>
    ${
      rows.length > 0 &&
      html`<ol class="cause" aria-label="What led to it">
        ${earlier.map(rowOf)}${earlier.length > 0 && html`<li class="toned dim">⋮</li>`}${rows.map(rowOf)}
      </ol>`
    }
  </details>`;
}

function causeRow(
  { source, secrets }: RunRecorder,
  row: TrafficRow,
  actor: string | undefined,
): Markup {
  const { atMs, kind, parties, text, tone, fault, pieces } = stepOf(
    source.plan.worldModule.world,
    row,
    secrets,
  );
  return html`<li class="${fault && 'faulty'}">
    <a href="${momentOf(atMs, actor)}">${seconds(atMs)}</a>
    <span class="toned dim">${kind !== 'network' && parties.join(' → ')}</span>
    <span class="toned ${toneName(tone)}"
      >${text} ${fault && html`<b class="badge warn">${fault}</b>`} ${pieces}</span
    >
  </li>`;
}
