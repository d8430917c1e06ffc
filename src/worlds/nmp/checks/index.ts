import { deliveryChecks } from './delivery.js';
import { routingChecks } from './routing.js';

export const checks = [...routingChecks, ...deliveryChecks];
