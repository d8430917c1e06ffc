import type { Configuration } from '../data.js';
import { element } from './dom.js';

/** The statecharts, which were laid out when the page was written. */
export function chartsIn(page: Document): (Element | null)[] {
  return [...page.querySelectorAll('template')].map(({ content }) => content.firstElementChild);
}

/** Lights the active states, and marks the last transitions. */
export function light(chart: Element, configuration: Configuration | undefined): void {
  const { states = [], moved = [], stayed = [], hasEnded = false } = configuration ?? {};
  const mark = (attribute: string, name: string, numbers: readonly number[]): void => {
    for (const part of chart.querySelectorAll(`[${attribute}]`)) {
      const own = part.getAttribute(attribute)?.split(' ').map(Number) ?? [];
      part.classList.toggle(
        name,
        own.some((number) => numbers.includes(number)),
      );
    }
  };
  // The root is always active, and its box stands for "any state".
  mark(
    'data-state',
    'active',
    states.filter((state) => state !== 0),
  );
  mark('data-transition', 'taken', [...moved, ...stayed]);
  chart.classList.toggle('ended', hasEnded);
}

/** What a lit chart shows, in words. */
export function captionOf(
  chart: Element,
  { moved, stayed, hasEnded }: Configuration,
): (Node | string)[] {
  const textOf = ({ textContent }: Element): string => textContent.replace('● ', '').trim();
  const triggersOf = (transitions: readonly number[]): string =>
    transitions
      .flatMap((each) => chart.querySelector(`.trigger[data-transition="${each}"]`) ?? [])
      .map(textOf)
      .join(', ');
  const states = [...chart.querySelectorAll('.active.leaf > .name')].map(textOf);
  return [
    hasEnded ? 'Ended in ' : 'In ',
    element('b', {}, states.join(', ') || 'its only state'),
    moved.length > 0 ? `, by ${triggersOf(moved)}` : '',
    stayed.length > 0 ? `; then ${triggersOf(stayed)}` : '',
  ];
}

/** Scrolls a chart that is larger than its frame, if its active state is out of view. */
export function reveal(frame: Element): void {
  const state = frame.querySelector('.active.leaf')?.getBoundingClientRect();
  const view = frame.getBoundingClientRect();
  if (!state) return;
  if (state.left < view.left || state.right > view.right)
    frame.scrollLeft += (state.left + state.right - view.left - view.right) / 2;
  if (state.top < view.top || state.bottom > view.bottom)
    frame.scrollTop += (state.top + state.bottom - view.top - view.bottom) / 2;
}
