import type { Check } from '../../checking/check.js';
import type { Settings } from '../settings.js';
import { deliveryChecks } from './delivery.js';
import { routingChecks } from './routing.js';

// Each check is a user, and a network has room for only 16.
export const checks: readonly Check<Settings>[] = [...routingChecks, ...deliveryChecks].map(
  (check) => ({ ...check, alone: true, timeoutMs: 40_000 }),
);
