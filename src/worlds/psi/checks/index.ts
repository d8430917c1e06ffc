import type { Check } from '../../checking/check.js';
import type { Settings } from '../settings.js';
import { connectionChecks } from './connections.js';
import { messageChecks } from './messages.js';
import { navigationChecks } from './navigation.js';
import { timeChecks } from './time.js';

/** Every other check logs in with this key, and most go on to make a trip. */
const BASICS = ['key/0', 'navigation/quadrants'];
/** A server's own time-out ends a connection more gently than a hang-up does. */
const LINGER_MS = 1700;
const NO_TRIP = /^(login|parallel\/two|timeout|logic|(name|key|confirmation|position)\/)/;

function needsOf({ id, needs = [] }: Check<Settings>): string[] {
  const basics = NO_TRIP.test(id) ? BASICS.slice(0, 1) : BASICS;
  return [...basics, ...needs].filter((each) => each !== id);
}

export const checks: Check<Settings>[] = [
  ...connectionChecks,
  ...messageChecks,
  ...timeChecks,
  ...navigationChecks,
].map((check) => ({
  ...check,
  lingerMs: LINGER_MS,
  ...(!check.gate && { needs: needsOf(check) }),
}));
