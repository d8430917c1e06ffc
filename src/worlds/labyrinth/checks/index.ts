import type { Check } from '../../checking/check.js';
import type { Settings } from '../settings.js';
import { combat } from './combat.js';
import { crowding, framing, gates, joining, leaving } from './connections.js';
import { endings, items } from './items.js';
import { keeper } from './keeper.js';
import { randomChecks } from './random.js';
import { turns } from './turns.js';
import { views } from './views.js';

const BASIC_ACTIONS = ['move/wall', 'move/rival', 'attack/nobody', 'pickup/nothing', 'turn/end'];

/** By id or by group: the more basic checks whose failure would explain this one's. */
const NEEDS: Record<string, readonly string[]> = {
  'hello/long-name': ['hello/name'],
  'hello/odd-names': ['hello/name', 'hello/long-name'],
  'move/rival': ['look/rival'],
  'turn/gear': ['turn/points'],
  'out-of-turn': ['out-of-turn/move'],
  random: ['look/shape', 'look/self', 'look/rival', ...BASIC_ACTIONS],
  'look/lantern': ['look/shape'],
  'look/whole-map': ['look/shape'],
  change: ['look/rival', 'change/move'],
  'shout/heard': ['look/rival'],
  junk: ['junk/commands'],
  'pickup/cost': ['turn/points'],
  'attack/nobody': [],
  attack: ['look/rival', 'attack/hit'],
  'death/leave': ['look/rival', 'attack/hit', 'death/lose', 'leave/everyone'],
  death: ['look/rival', 'attack/hit', 'death/lose'],
  'leave/holder-reset': ['leave/holder-close'],
  end: ['pickup/gold'],
};

/** By id or by group. */
const IF_FATAL: Record<string, string> = {
  'leave/everyone': 'It must go on when its last player has left',
  death: 'It must go on when a dead player and the others have left',
  end: 'It must start a new game after a win',
  'join/full': 'It may be searching for a free cell for ever',
};

function withCauses(check: Check<Settings>): Check<Settings> {
  const { id } = check;
  const group = id.replace(/\/.*/, '');
  const needs = (NEEDS[id] ?? NEEDS[group] ?? []).filter((basic) => basic !== id);
  return { ...check, needs, ifFatal: IF_FATAL[id] ?? IF_FATAL[group] };
}

/** Those that use up the map, or that wedge many servers for good, come last. */
export const checks = [
  keeper,
  ...gates,
  ...views,
  ...joining,
  ...turns,
  ...randomChecks,
  ...framing,
  ...items,
  ...combat,
  ...leaving,
  ...endings,
  ...crowding,
].map(withCauses);
