import type { Configuration } from '../data.js';

/** The statecharts, which were laid out when the page was written. */
export function chartsIn(page: Document): (Element | null)[] {
  return [...page.querySelectorAll('template')].map(({ content }) => content.firstElementChild);
}

/** Lights the active states and the last transition, and returns both in words. */
export function light(
  chart: Element,
  configuration: Configuration | undefined,
): { state: string; trigger: string } {
  const { states = [], taken = [], hasEnded = false } = configuration ?? {};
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
  mark('data-transition', 'taken', taken);
  chart.classList.toggle('ended', hasEnded);
  const wordsOf = (selector: string): string =>
    [...chart.querySelectorAll(selector)]
      .map(({ textContent }) => textContent.replace('● ', ''))
      .join(', ');
  return {
    state: wordsOf('.active.leaf > .name') || 'its only state',
    trigger: wordsOf('.trigger.taken'),
  };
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
