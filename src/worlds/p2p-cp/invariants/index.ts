import type { Protocol } from '../../engines/mesh/invariants/index.js';
import type { Spec } from '../../engines/mesh/invariants/spec.js';
import type { Settings } from '../settings.js';
import { PeerChecker } from './peer-checker.js';
import { ACK_MS, CHUNK_BYTES, FRAME_CHUNKS, HEADER_BYTES, RESENDS } from './wire.js';

const HEARTBEAT_MS = 3000;
const DEAD_MS = 2 * HEARTBEAT_MS + 1000;

/** A node that has lost a route hears of another with the next periodic update. */
function settling(deadMs: number, updateMs: number, triggerMs: number): Spec['settling'] {
  return (transitMs) => ({
    noticeMs: deadMs + updateMs + 2 * transitMs,
    roundMs: triggerMs + transitMs,
  });
}

const chosen: Spec = {
  infinity: 255,
  capacity: 1024,
  ttl: { first: 64, last: 1 },
  beatMs: HEARTBEAT_MS,
  silence: { leastMs: DEAD_MS, mostMs: DEAD_MS },
  isTableWhole: true,
  listsItself: true,
  tableAgeMs: 0,
  answerMs: ACK_MS,
  giveUpMs: (RESENDS + 1) * ACK_MS,
  burstBytes: FRAME_CHUNKS * (HEADER_BYTES + CHUNK_BYTES),
  settling: settling(DEAD_MS, 5000, 50),
};

export const protocol: Protocol<Settings> = {
  chosen,
  // The spec names no update timer, and a node may look for the dead only with its own heartbeats.
  open: {
    ...chosen,
    silence: { leastMs: DEAD_MS, mostMs: DEAD_MS + HEARTBEAT_MS },
    isTableWhole: false,
    listsItself: false,
    settling: settling(DEAD_MS + HEARTBEAT_MS, 30_000, 500),
  },
  sometimes: [
    'a message is resent',
    'a message is sent for the last time',
    'a copy of a message arrives',
    'lost chunks are asked for',
    'a file of several frames is stored',
    'a neighbour says GOODBYE',
    'a damaged packet arrives',
  ],
  checkerFor: (node, router) => new PeerChecker(node, router),
};
