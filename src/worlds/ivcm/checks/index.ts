import { checksOf } from '../../engines/mesh/checks.js';
import { join } from './client.js';
import { deliveryChecks } from './delivery.js';
import { routingChecks } from './routing.js';

// With the `key` setting all checks are the same node, so they take turns.
export const checks = checksOf(join, [...routingChecks, ...deliveryChecks], {
  alone: true,
  timeoutMs: 60_000,
});
