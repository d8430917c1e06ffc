import type { Check } from '../../checking/check.js';
import type { Settings } from '../settings.js';
import { deliveryChecks } from './delivery.js';
import { routingChecks } from './routing.js';

// With the `key` setting all checks are the same node, so they take turns.
export const checks: readonly Check<Settings>[] = [...routingChecks, ...deliveryChecks].map(
  (check) => ({ ...check, alone: true, timeoutMs: 60_000 }),
);
