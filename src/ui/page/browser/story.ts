import type { EventData, RunData } from '../data.js';
import { seconds, toneName } from '../words.js';
import { button, card, element } from './dom.js';
import type { Playhead } from './playhead.js';
import { lastAt, timeOf } from './search.js';

/** The notable events, each a button that goes to its moment. */
export function storyOf({ events }: RunData, playhead: Playhead): HTMLElement {
  const items = events.map((event) => itemOf(event, () => playhead.stopAt(event.atMs)));
  const list = element('div', { class: 'events scrolls unbegun' }, ...items);
  const reveal = (item: HTMLElement | undefined): void => {
    const top = (item?.offsetTop ?? 0) - list.scrollTop;
    // A row that was clicked stays under the pointer.
    if (top < 0 || top + (item?.offsetHeight ?? 0) > list.clientHeight)
      list.scrollTop += top - 0.6 * list.clientHeight;
  };
  let shown: HTMLElement | undefined;
  const follow = (current: number): void => {
    if (items[current] === shown) return;
    shown?.removeAttribute('aria-current');
    shown = items[current];
    shown?.setAttribute('aria-current', 'true');
    list.classList.toggle('unbegun', !shown);
    // The list is one stop for Tab, and the keys for events move in it.
    for (const stop of list.querySelectorAll('[tabindex="0"]')) stop.setAttribute('tabindex', '-1');
    (shown ?? items[0])?.setAttribute('tabindex', '0');
    reveal(shown);
  };
  items[0]?.setAttribute('tabindex', '0');
  new ResizeObserver(() => reveal(shown)).observe(list);
  playhead.watch(() => follow(lastAt(events, playhead.nowMs, timeOf)));
  return card(
    'story',
    element('h2', {}, 'Story'),
    events.length > 0
      ? list
      : element('p', { class: 'empty' }, 'Nothing notable happened in this run.'),
  );
}

function itemOf({ atMs, kind, text, tone }: EventData, go: () => void): HTMLElement {
  return button(
    { class: `${kind} ${toneName(tone)}`, tabindex: -1 },
    go,
    element('time', {}, seconds(atMs)),
    element('i', { class: `mark ${kind}` }),
    element('span', {}, text),
  );
}
