import type { Check } from '../../checking/check.js';
import type { Settings } from '../settings.js';
import { connectionChecks } from './connections.js';
import { messageChecks } from './messages.js';
import { navigationChecks } from './navigation.js';
import { timeChecks } from './time.js';

export const checks: readonly Check<Settings>[] = [
  ...connectionChecks,
  ...messageChecks,
  ...timeChecks,
  ...navigationChecks,
];
