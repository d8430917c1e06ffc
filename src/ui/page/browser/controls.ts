import type { EventData, RunData } from '../data.js';
import { seconds, toneName } from '../words.js';
import { button, element, whenChanged, svg } from './dom.js';
import { linkTo } from './link.js';
import type { Playhead } from './playhead.js';
import type { Actions } from './actions.js';

/** The scrubber has room for one mark of each kind in so many places. */
const MARK_PLACES = 250;
const COPIED_MS = 1500;
const ICONS = {
  play: 'M7 4l13 8-13 8z',
  pause: 'M6 4h4v16H6zM14 4h4v16h-4z',
  previous: 'M6 5h2v14H6zM19 5v14L9 12z',
  next: 'M16 5h2v14h-2zM5 5v14l10-7z',
};

/** The bar at the foot of the window. */
export function controlsOf(data: RunData, playhead: Playhead, actions: Actions): HTMLElement {
  const play = button({ class: 'play' }, actions.toggle);
  const clock = element('span', { class: 'clock' });
  const speed = selectOf(
    'Speed',
    playhead.speeds.map((each) => `${each}×`),
    (n) => playhead.setSpeed(playhead.speeds[n]),
  );
  const names = data.members.map(({ name }) => name);
  const actor = selectOf('Actor', ['Everybody', ...names], (n) => playhead.select(names[n - 1]));
  const [showPlaying, showChoices] = [whenChanged(), whenChanged()];
  playhead.watch(() => {
    const { isPlaying } = playhead;
    clock.textContent = `${seconds(playhead.nowMs)} s`;
    showPlaying([isPlaying], () => {
      play.setAttribute('aria-label', isPlaying ? 'Pause' : 'Play');
      play.replaceChildren(iconOf(isPlaying ? 'pause' : 'play'));
    });
    showChoices([playhead.speed, playhead.actor], () => {
      speed.selectedIndex = playhead.speeds.indexOf(playhead.speed);
      actor.selectedIndex = names.indexOf(playhead.actor ?? '') + 1;
    });
  });
  const stepper = (icon: 'previous' | 'next', label: string, action: () => void): HTMLElement =>
    button({ class: 'icon', 'aria-label': label, title: label }, action, iconOf(icon));
  return element(
    'nav',
    { class: 'card controls', 'aria-label': 'Player' },
    stepper('previous', 'Previous event', actions.previousEvent),
    play,
    stepper('next', 'Next event', actions.nextEvent),
    scrubberOf(data, playhead),
    clock,
    element(
      'div',
      { class: 'choices' },
      speed,
      actor,
      copierOf(playhead),
      button({ class: 'keys' }, actions.help, 'Keys'),
    ),
  );
}

function scrubberOf({ endMs, events }: RunData, playhead: Playhead): HTMLElement {
  const slider = element('input', {
    type: 'range',
    min: 0,
    max: endMs,
    step: 'any',
    'aria-label': 'Time',
  });
  slider.addEventListener('input', () => {
    const atMs = slider.valueAsNumber;
    playhead.stopAt(atMs < endMs ? Math.round(atMs) : endMs);
  });
  const shareOf = (atMs: number): number => atMs / (endMs || 1);
  const markOf = ({ atMs, kind, text, tone }: EventData): HTMLElement => {
    const mark = element('i', {
      class: `mark ${kind} ${toneName(tone)}`,
      style: `left: ${100 * shareOf(atMs)}%`,
      title: `${seconds(atMs)} s: ${text}`,
    });
    mark.addEventListener('click', () => playhead.stopAt(atMs));
    return mark;
  };
  const spaced = new Map(
    events.map((event) => [
      `${event.kind} ${Math.round(MARK_PLACES * shareOf(event.atMs))}`,
      event,
    ]),
  );
  playhead.watch(() => {
    slider.valueAsNumber = playhead.nowMs;
    slider.style.setProperty('--share', `${100 * shareOf(playhead.nowMs)}%`);
    slider.setAttribute('aria-valuetext', `${seconds(playhead.nowMs)} seconds`);
  });
  const marks = element(
    'div',
    { class: 'marks', 'aria-hidden': 'true' },
    ...[...spaced.values()].map(markOf),
  );
  return element('div', { class: 'scrubber' }, marks, slider);
}

function copierOf(playhead: Playhead): HTMLElement {
  const label = 'Copy link';
  const copy = async (): Promise<void> => {
    playhead.stopAt(playhead.nowMs);
    try {
      await navigator.clipboard.writeText(new URL(linkTo(playhead), location.href).href);
      copier.textContent = 'Copied';
    } catch {
      copier.textContent = 'It is in the address bar';
    }
    setTimeout(() => (copier.textContent = label), COPIED_MS);
  };
  const copier = button({ title: 'A link to this moment' }, () => void copy(), label);
  return copier;
}

function selectOf(
  label: string,
  options: readonly string[],
  choose: (index: number) => void,
): HTMLSelectElement {
  const select = element('select', { 'aria-label': label, title: label });
  for (const text of options) select.append(element('option', {}, text));
  select.addEventListener('change', () => choose(select.selectedIndex));
  return select;
}

function iconOf(name: keyof typeof ICONS): SVGElement {
  return svg(
    'svg',
    { viewBox: '0 0 24 24', 'aria-hidden': 'true' },
    svg('path', { d: ICONS[name] }),
  );
}
