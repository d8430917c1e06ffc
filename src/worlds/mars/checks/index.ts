import type { Check } from '../../checking/check.js';
import type { Settings } from '../settings.js';
import { connectionChecks } from './connections.js';
import { loginChecks } from './login.js';
import { messageChecks } from './messages.js';
import { randomChecks } from './random.js';

export const checks: readonly Check<Settings>[] = [
  ...connectionChecks,
  ...loginChecks,
  ...messageChecks,
  ...randomChecks,
];
