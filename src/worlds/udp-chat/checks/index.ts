import type { Check } from '../../checking/check.js';
import { privateChecks } from './private.js';
import { publicChecks } from './public.js';

export const checks: readonly Check[] = [...publicChecks, ...privateChecks];
