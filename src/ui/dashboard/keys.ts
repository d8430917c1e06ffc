import { fit, run, type Line } from '../line.js';
import type { Pane } from './panes.js';

// What the dashboard says about its own keys.

const KEY_WIDTH = 11;

const KEYS = [
  ['space', 'pause, or go on'],
  ['e E', 'go to the next notable event, or to the one before'],
  ['v', 'jump to the first violation, and show what led to it'],
  ['→ ←', 'step one event forward or back (also . and ,)'],
  ['] [  g', 'seek forward or back; go to a time'],
  ['+ -', 'faster and slower'],
  ['r  n  w', 'restart; take the next seed; choose another world'],
  ['↑ ↓', 'select an actor, for its statechart and traffic (also k and j)'],
  ['tab', 'give the screen to the world, actors, traffic or story'],
  ['PgUp PgDn', 'scroll the traffic; then also ↑ ↓ Home End'],
  ['/', 'search the traffic'],
  ['enter', "open the marked message, or the selected actor's context"],
  ['b', 'show the traffic as raw bytes, or decoded'],
  ['c', 'cut the selected host off, or heal that cut'],
  ['x', 'crash the selected host, or restart it'],
  ['d', "drop the selected host's connections, with a reset"],
  ['f F', 'give the network more faults; put it back as it was'],
  ['esc', 'go back, and then select none'],
  ['?  q', 'this help; leave'],
] as const;

export function helpLines(): Line[] {
  return KEYS.map(([key, does]) => [...fit([run(` ${key}`, 'accent')], KEY_WIDTH), run(does)]);
}

export interface Situation {
  readonly pane: Pane;
  readonly hasSelection: boolean;
  /** It runs in virtual time. */
  readonly canRewind: boolean;
  readonly isOver: boolean;
}

/** The keys of most use now, the best first. */
export function hintsFor({ pane, hasSelection, canRewind, isOver }: Situation): string[] {
  const always = ['? help', 'q quit'];
  const when = (condition: boolean, ...hints: string[]): string[] => (condition ? hints : []);
  if (pane === 'traffic')
    return ['↑↓ scroll', '/ search', 'enter open', 'b bytes', 'esc back', 'tab story', ...always];
  if (pane === 'story')
    return ['↑↓ scroll', ...when(canRewind, 'enter go there'), 'esc back', ...always];
  if (pane === 'cause')
    return [
      'esc back',
      'v next violation',
      'b bytes',
      '/ search',
      ...when(canRewind, '←→ step'),
      ...always,
    ];
  const faults = ['c cut', ...when(canRewind, 'x crash', 'd reset', 'f worsen')];
  return [
    ...when(canRewind && isOver, 'r restart', 'n next seed'),
    ...when(canRewind && !isOver, 'space pause'),
    ...when(hasSelection, 'enter context', ...when(!isOver, ...faults)),
    ...when(canRewind, isOver ? 'E last event' : 'e next event'),
    '↑↓ select',
    '/ search',
    'tab zoom',
    ...when(canRewind, 'w worlds', '←→ step', '+- speed', 'v violation'),
    'PgUp scroll',
    ...always,
  ];
}
