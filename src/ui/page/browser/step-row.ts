import type { Step } from '../data.js';
import { seconds, toneName } from '../words.js';
import { element } from './dom.js';
import type { Lanes } from './lanes.js';

const MAX_CUTS = 6;

/** One row of the sequence diagram: its time, its words, and under those its arrow. */
export function rowOf(step: Step, lanes: Lanes, followsGap: boolean): HTMLElement {
  const { atMs, kind, parties, text, tone, fault } = step;
  const places = kind === 'network' ? [50] : parties.map((party) => lanes.placeOf(party));
  const middle = (Math.min(...places) + Math.max(...places)) / 2;
  const isUnnamed = kind !== 'network' && !parties.every((party) => lanes.has(party));
  const label = element(
    'span',
    { class: 'label', style: `--middle: ${middle}cqw` },
    fault && element('b', { class: `badge ${step.isLost ? 'bad' : 'warn'}` }, fault),
    isUnnamed && element('i', {}, `${parties.join(' → ')} `),
    text,
  );
  const drawing =
    kind === 'network' ? undefined : kind === 'host' ? dotAt(middle) : arrowOf(step, places);
  return element(
    'div',
    { class: `step ${kind} ${toneName(tone)}${followsGap ? ' after-gap' : ''}` },
    element('time', {}, seconds(atMs)),
    element('div', { class: 'drawing' }, label, drawing),
  );
}

function dotAt(place: number): HTMLElement {
  return element('span', { class: 'dot', style: `left: ${place}%` });
}

/** A lost message ends half way, at a cross. A split one has a gap at each cut, and a copy a second head. */
function arrowOf(
  { fault, isLost, isDoubled, reads = 1 }: Step,
  [from = 0, to = 0]: number[],
): HTMLElement {
  if (from === to) return dotAt(from);
  const end = isLost ? from + 0.6 * (to - from) : to;
  const classes = [
    to < from && 'leftward',
    fault && 'faulty',
    isLost && 'lost',
    isDoubled && 'doubled',
  ];
  return element(
    'span',
    {
      class: ['arrow', ...classes.filter(Boolean)].join(' '),
      style: `left: ${Math.min(from, end)}%; width: ${Math.abs(end - from)}%`,
    },
    ...Array.from({ length: Math.min(reads, MAX_CUTS + 1) }, () => element('i')),
  );
}
