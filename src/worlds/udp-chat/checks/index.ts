import { privateChecks } from './private.js';
import { publicChecks } from './public.js';

export const checks = [...publicChecks, ...privateChecks];
