import type { Check } from '../../checking/check.js';
import type { Settings } from '../settings.js';
import { deliveryChecks } from './delivery.js';
import { routingChecks } from './routing.js';

export const checks: readonly Check<Settings>[] = [...routingChecks, ...deliveryChecks];
