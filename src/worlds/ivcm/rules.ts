import type { Rules } from '../engines/mesh/rules.js';

export const HOPS = 15;
export const ACK_TIMEOUT_MS = 3000;
export const TRIES = 3;
/** The destination of an Initiate authentication. */
export const ANYBODY = 'FFFFFFFF';

export const ROUTING = {
  infinity: 16,
  capacity: 256,
  horizon: 'split',
  equalCost: false,
  holdMs: 0,
  callMs: 5000,
  deadMs: 18_000,
  heartbeatMs: 5000,
  periodMs: 30_000,
  triggerMs: 100,
} as const satisfies Rules;

/** A receiver drops half a message after this long, by which time its sender has given up. */
export const ABANDON_MS = (TRIES + 2) * ACK_TIMEOUT_MS;
export const KEY_TIMEOUT_MS = 20_000;
export const MAX_TEXT_BYTES = 60_000;
export const MAX_FILE_BYTES = 16 * 1024 * 1024;
/** For the whole payload of anything but a file. */
export const MAX_MESSAGE_BYTES = 64 * 1024;
/** Files that come in at once: in all, and of those that one neighbour passes on. */
export const DOWNLOADS = { total: 8, share: 4 };
/** A neighbour that answers neither of two tries, and sends no keep-alive, has gone. */
export const CLAIM_MS = ROUTING.heartbeatMs + 500;
