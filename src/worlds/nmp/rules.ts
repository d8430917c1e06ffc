import type { Rules } from '../engines/mesh/rules.js';

export const TTL = 16;
export const MAX_USERS = 16;
export const MAX_CHARACTERS = 256;
export const MESSAGE_IDS = 256;
const PERIOD_MS = 1000;

export const ROUTING = {
  infinity: 17,
  capacity: MAX_USERS,
  horizon: 'split',
  equalCost: true,
  holdMs: 0,
  callMs: PERIOD_MS,
  deadMs: 3.5 * PERIOD_MS,
  periodMs: PERIOD_MS,
} as const satisfies Rules;

/** In the order of their codes, from 0. */
export const ERRORS = [
  'not reachable',
  'TTL expired',
  'CRC failed',
  'invalid message format',
  'payload size exceeded',
  'other',
] as const;
export type Refusal = (typeof ERRORS)[number];

export const ANSWER_TIMEOUT_MS = 10_000;
export const READ_TIMEOUT_MS = 5000;
export const MAX_MESSAGE_BYTES = 16 * 1024;
/** Connections that may be opening at once: in all, and for what one node sends through another. */
export const DIALS = { total: 2560, share: 128 };
/** Connections that have come in and not yet brought their message: in all, and from one address. */
export const READERS = { total: 8192, share: 512 };
/** Messages that wait for the next tables: in all, and from one address. */
export const POSTPONED = { total: 1024, share: 64 };
/** By then each neighbour's next table has come. */
export const POSTPONE_MS = 2 * PERIOD_MS;

export function lengthOf(text: string): number {
  return Array.from(text).length;
}
