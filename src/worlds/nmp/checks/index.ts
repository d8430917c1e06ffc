import { checksOf } from '../../engines/mesh/checks.js';
import { join } from './client.js';
import { deliveryChecks } from './delivery.js';
import { routingChecks } from './routing.js';

// Each check is a user, and a network has room for only 16.
export const checks = checksOf(join, [...routingChecks, ...deliveryChecks], {
  alone: true,
  timeoutMs: 40_000,
});
