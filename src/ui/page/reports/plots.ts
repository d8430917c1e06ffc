import type { Distribution } from '../../../lab/sweep/tally.js';
import { html, type Markup } from '../markup.js';
import { counted, titleOf } from '../words.js';

export interface Share {
  readonly name: string;
  readonly count: number;
  readonly tone: string;
}

/** One bar in parts, with their counts. */
export function shareBar(shares: readonly Share[]): Markup {
  return html`<div class="shares">
    <div aria-hidden="true">
      ${shares.map(({ count, tone }) => count > 0 && html`<i class="${tone}" style="flex: ${count}"></i>`)}
    </div>
    <ul>
      ${shares.map(({ name, count, tone }) => html`<li><b class="toned ${count > 0 ? tone : 'dim'}">${count.toLocaleString('en')}</b> ${name}</li>`)}
    </ul>
  </div>`;
}

/** A bar for each name. One that never happened is marked. */
export function countBars(counts: readonly (readonly [string, number])[], of: number): Markup {
  const rows = counts.map(
    ([name, count]) =>
      html`<tr class="${count === 0 && 'toned warn'}">
        <th scope="row">${name}</th>
        <td><i style="width: ${(100 * count) / Math.max(1, of)}%"></i></td>
        <td>${count === 0 ? 'never' : count.toLocaleString('en')}</td>
      </tr>`,
  );
  return html`<table class="counts">
    ${rows}
  </table>`;
}

export function plotOf(name: string, distribution: Distribution, runs: number): Markup {
  return html`<figure class="card">
    <figcaption>${titleOf(name)}</figcaption>
    ${'counts' in distribution ? countBars(Object.entries(distribution.counts), runs) : histogramOf(distribution)}
  </figure>`;
}

export function figureOf(value: number): string {
  return value.toLocaleString(
    'en',
    Math.abs(value) < 1 ? { maximumSignificantDigits: 2 } : { maximumFractionDigits: 2 },
  );
}

function histogramOf({
  min,
  mean,
  max,
  histogram,
}: Exclude<Distribution, { counts: object }>): Markup {
  if (min === max) return html`<p class="constant">always <b>${figureOf(min)}</b></p>`;
  const tallest = Math.max(...histogram);
  const columns = histogram.map(
    (count) =>
      html`<i style="height: ${(100 * count) / tallest}%" title="${counted(count, 'run')}"
        >${count > 0 && html`<span>${count}</span>`}</i
      >`,
  );
  return html`<div class="histogram">${columns}</div>
    <p class="axis">
      <span>${figureOf(min)}</span><span>mean <b>${figureOf(mean)}</b></span
      ><span>${figureOf(max)}</span>
    </p>`;
}
