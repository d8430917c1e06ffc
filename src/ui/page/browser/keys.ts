import type { Actions } from './actions.js';
import { element } from './dom.js';

const KEYS: readonly (readonly [meaning: string, keys: Readonly<Record<string, keyof Actions>>])[] =
  [
    ['Play or pause', { ' ': 'toggle', k: 'toggle' }],
    ['Back, forward', { ArrowLeft: 'back', ArrowRight: 'forward' }],
    ['The start, the end', { Home: 'start', End: 'end' }],
    ['The previous event, the next', { p: 'previousEvent', n: 'nextEvent' }],
    ['The previous message, the next', { ',': 'previousMessage', '.': 'nextMessage' }],
    ['The next violation', { v: 'violation' }],
    ['Slower, faster', { '-': 'slower', '+': 'faster', '=': 'faster' }],
    ['The previous actor, the next', { A: 'previousActor', a: 'nextActor' }],
    ['Everybody', { Escape: 'everybody' }],
    ['Zoom the statechart in, out', { z: 'zoomIn', Z: 'zoomOut' }],
    ['Fit the whole statechart', { f: 'fit' }],
    ['Enlarge the statechart, or put it back', { e: 'enlarge' }],
    ['These keys', { '?': 'help' }],
  ];
const NAMES: Readonly<Record<string, string>> = {
  ' ': 'Space',
  ArrowLeft: '←',
  ArrowRight: '→',
  Escape: 'Esc',
};

export function listenToKeys(actions: Actions): void {
  addEventListener('keydown', (event) => {
    const { key, ctrlKey, altKey, metaKey } = event;
    const action = KEYS.map(([, keys]) => keys[key]).find(Boolean);
    if (!action || ctrlKey || altKey || metaKey || isTaken(event)) return;
    event.preventDefault();
    actions[action]();
  });
}

export function helpDialog(): HTMLDialogElement {
  const rows = KEYS.flatMap(([meaning, keys]) => [
    element('dt', {}, ...Object.keys(keys).map((key) => element('kbd', {}, NAMES[key] ?? key))),
    element('dd', {}, meaning),
  ]);
  return element(
    'dialog',
    { class: 'card', 'aria-label': 'Keys' },
    element('dl', {}, ...rows),
    element('form', { method: 'dialog' }, element('button', {}, 'Close')),
  );
}

/** Whether what has the focus has its own use for this key. */
function isTaken({ target, key }: KeyboardEvent): boolean {
  if (!(target instanceof Element)) return false;
  if (target.closest('dialog, select')) return true;
  if (key === ' ') return target.matches('button, summary');
  return (
    key.startsWith('Arrow') && target.matches('.scrolls') && target.scrollWidth > target.clientWidth
  );
}
