import { arranged } from '../../checking/arrange.js';
import type { Settings } from '../settings.js';
import { connectionChecks } from './connections.js';
import { messageChecks } from './messages.js';
import { navigationChecks } from './navigation.js';
import { timeChecks } from './time.js';

/** A server's own time-out ends a connection more gently than a hang-up does. */
const LINGER_MS = 1700;

export const checks = arranged<Settings>(
  [...connectionChecks, ...messageChecks, ...timeChecks, ...navigationChecks],
  {
    neededBy: {
      'key/0': 'all',
      'navigation/quadrants': [
        'parallel/ten',
        'framing',
        'disconnect',
        'secret',
        'recharging',
        'navigation',
        'random',
      ],
    },
  },
).map((check) => ({ ...check, lingerMs: LINGER_MS }));
