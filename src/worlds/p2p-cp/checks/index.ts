import { checksOf } from '../../engines/mesh/checks.js';
import { join } from './client.js';
import { deliveryChecks } from './delivery.js';
import { routingChecks } from './routing.js';

export const checks = checksOf(join, [...routingChecks, ...deliveryChecks]);
