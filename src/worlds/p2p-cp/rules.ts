import type { Rules } from '../engines/mesh/rules.js';

export const TTL = 64;
export const CHUNK_BYTES = 1260;
export const FRAME_CHUNKS = 128;
export const ACK_TIMEOUT_MS = 3000;
export const RESENDS = 3;
const HEARTBEAT_MS = 3000;

export const ROUTING = {
  infinity: 255,
  capacity: 1024,
  horizon: 'poison',
  equalCost: false,
  holdMs: 3 * HEARTBEAT_MS,
  callMs: HEARTBEAT_MS,
  deadMs: 2 * HEARTBEAT_MS + 1000,
  heartbeatMs: HEARTBEAT_MS,
  periodMs: 5000,
  triggerMs: 50,
} as const satisfies Rules;

/** A receiver asks for the rest of a frame after this long without a chunk. */
export const GAP_MS = 500;
/** And gives a file up after this long, by which time its sender has. */
export const ABANDON_MS = (RESENDS + 2) * ACK_TIMEOUT_MS;
/** A packet with no more than this to live is most likely going round a loop. */
export const CIRCLING_TTL = TTL - 16;
export const MAX_CIRCLING = 4096;
export const MAX_NO_ACKS = 64;
export const MAX_FILE_BYTES = 64 * 1024 * 1024;
export const MAX_CHUNKS = Math.ceil(MAX_FILE_BYTES / CHUNK_BYTES);
/** Files that come in at once: in all, and from one source. */
export const DOWNLOADS = { total: 64, share: 16 };
/** A source can be made up, so those that one neighbour passes on have a share as well. */
export const RELAYED_DOWNLOADS = { total: 64, share: 32 };
/** The numbers that are remembered of each source. */
export const MAX_HISTORY = 1024;

/** The chunks from `first` up to, but not including, `end`. */
export interface Frame {
  readonly first: number;
  readonly end: number;
}

export function frameOf(chunkId: number, chunks: number): Frame {
  const first = chunkId - (chunkId % FRAME_CHUNKS);
  return { first, end: Math.min(first + FRAME_CHUNKS, chunks) };
}

export function idsIn({ first, end }: Frame): number[] {
  return Array.from({ length: end - first }, (_, n) => first + n);
}

export function isIn({ first, end }: Frame, chunkId: number): boolean {
  return chunkId >= first && chunkId < end;
}
