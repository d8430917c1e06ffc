import type { Pairing } from '../../../lab/arena/head-to-head.js';
import type { Standing } from '../../../lab/arena/standings.js';
import type { SeedRange } from '../../../lab/sweep/sweep.js';
import { commandOf, documentOf, noticesOf, type Heading } from '../document.js';
import { html, type Content, type Markup } from '../markup.js';
import { counted, toneName } from '../words.js';

/** Two standard deviations each way hold about 95%. */
const SPREAD = 2;

export interface ArenaFacts {
  readonly world: string;
  readonly seeds: SeedRange;
  readonly matches: number;
  /** What a score counts, where entrants are measured and not rated. */
  readonly unit: string | undefined;
  /** The best first, each with the command for a match worth watching. */
  readonly table: readonly (Standing & { readonly command?: string })[];
  readonly pairings: readonly Pairing[];
  readonly violations: readonly string[];
  readonly interrupted: boolean;
  readonly command: string;
}

export function arenaPage(facts: ArenaFacts): string {
  const { world, seeds, matches, unit, table, violations, interrupted, command } = facts;
  return documentOf({
    kind: 'arena',
    title: world,
    facts: [
      counted(table.length, 'entrant'),
      counted(matches, 'match', 'matches'),
      `seeds ${seeds.from}..${seeds.to}`,
    ],
    verdict: verdictOf(facts),
    command,
    body: [
      noticesOf([
        ...(interrupted ? ['The tournament was interrupted.'] : []),
        ...table.flatMap(({ name, forfeit }) => (forfeit ? `${name} forfeits: ${forfeit}` : [])),
        ...violations,
      ]),
      html`<h2>${unit ? `Mean ${unit}` : 'Ratings'}</h2>
        <p class="toned dim">
          ${
            unit
              ? 'Less is better. A line reaches two standard errors each way, and its thick part one.'
              : 'More is better. A line reaches two sigmas each way, and its thick part one. The rank is by the rating less three sigmas.'
          }
        </p>`,
      standingsOf(facts),
      pairingsOf(facts),
      html`<h2>Matches to watch</h2>
        <dl class="card">
          ${table.map(
            (each) =>
              each.command &&
              html`<dt>${each.name}</dt>
                <dd>${commandOf(each.command)}</dd>`,
          )}
        </dl>`,
    ],
  });
}

function verdictOf({
  table: [first, second],
  pairings,
  violations,
  matches,
}: ArenaFacts): Heading['verdict'] {
  if (violations.length > 0) return { text: 'A match broke an invariant', tone: 'bad' };
  if (!first || matches === 0) return { text: 'No match was played', tone: 'warn' };
  if (!second) return { text: `${first.name} played alone`, tone: 'good' };
  const lead = pairings.find(({ name, against }) => name === first.name && against === second.name);
  return lead?.isClear && lead.wins > lead.losses
    ? { text: `${first.name} leads`, tone: 'good' }
    : { text: `${first.name} leads, but not clearly`, tone: 'warn' };
}

function standingsOf({ table, unit }: ArenaFacts): Markup {
  const low = Math.min(...table.map(({ value, uncertainty }) => value - SPREAD * uncertainty));
  const high = Math.max(...table.map(({ value, uncertainty }) => value + SPREAD * uncertainty));
  const percent = (value: number): number =>
    high > low ? (100 * (value - low)) / (high - low) : 50;
  const rows = table.map(({ name, value, uncertainty, wins, draws, losses, forfeits }, rank) => {
    const line = (kind: string, reach: number): Markup =>
      html`<i
        class="${kind}"
        style="left: ${percent(value - reach)}%; right: ${100 - percent(value + reach)}%"
      ></i>`;
    const record = [
      ...(unit ? [] : [`${wins} won`, `${draws} drawn`, `${losses} lost`]),
      ...(forfeits > 0 ? [counted(forfeits, 'forfeit')] : []),
    ];
    return html`<li class="${toneName(rank)}">
      <div><b>${rank + 1}. ${name}</b> <small>${record.join(', ')}</small></div>
      <div class="interval" aria-hidden="true">
        ${line('outer', SPREAD * uncertainty)}${line('inner', uncertainty)}${line('point', 0)}
      </div>
      <div><b>${value.toFixed(2)}</b> ± ${uncertainty.toFixed(2)}</div>
    </li>`;
  });
  return html`<ol class="card standings">
    ${rows}
    <li aria-hidden="true">
      <div></div>
      <p class="axis"><span>${low.toFixed(1)}</span><span>${high.toFixed(1)}</span></p>
    </li>
  </ol>`;
}

function pairingsOf({ table, pairings }: ArenaFacts): Content {
  if (table.length < 2) return undefined;
  const names = table.map(({ name }) => name);
  const rowOf = (name: string): Markup =>
    html`<tr>
      <th scope="row">${name}</th>
      ${names.map((other) => cellOf(pairings.find((each) => each.name === name && each.against === other)))}
    </tr>`;
  return html`<h2>Who beat whom</h2>
    <p class="toned dim">
      Won–lost by the row against the column. A question mark means that the matches are too few to
      tell the two apart.
    </p>
    <div class="card scrolls" tabindex="0">
      <table class="pairings">
        <tr>
          <td></td>
          ${names.map((name) => html`<th scope="col">${name}</th>`)}
        </tr>
        ${names.map(rowOf)}
      </table>
    </div>`;
}

function cellOf(pairing: Pairing | undefined): Markup {
  if (!pairing) return html`<td></td>`;
  const { wins, draws, losses, isClear } = pairing;
  const lead = (wins - losses) / Math.max(1, wins + draws + losses);
  const tone = lead > 0 ? 'good' : lead < 0 ? 'bad' : 'dim';
  return html`<td class="${tone}" style="--strength: ${8 + 34 * Math.abs(lead)}%">
    <b>${wins}–${losses}</b>${!isClear && ' ?'} ${draws > 0 && html`<small>${draws} drawn</small>`}
  </td>`;
}
