import type { Protocol } from '../../engines/mesh/invariants/index.js';
import type { Spec } from '../../engines/mesh/invariants/spec.js';
import type { Settings } from '../settings.js';
import { FriendChecker } from './friend-checker.js';
import { ENTRY_BYTES, HEADER_BYTES, PAYLOAD_BYTES, TRIES, UPDATE_MS } from './wire.js';

const KEEP_ALIVE_MS = 5000;
const DEAD_MS = 18_000;
const ACK_MS = 3000;
/** The fragments of the keys that can be ahead of a routing update in its channel. */
const KEY_FRAGMENTS = 16;

/** An update may wait for one that is under way, and both take a round trip for each packet. */
function settling(triggerMs: number): Spec['settling'] {
  return (transitMs, nodes) => ({
    noticeMs: DEAD_MS + TRIES * ACK_MS + 2 * KEY_FRAGMENTS * transitMs,
    roundMs: triggerMs + 4 * transitMs * (1 + Math.ceil((nodes * ENTRY_BYTES) / PAYLOAD_BYTES)),
  });
}

const chosen: Spec = {
  infinity: 16,
  capacity: 256,
  ttl: { first: 15, last: 0 },
  beatMs: KEEP_ALIVE_MS,
  silence: { leastMs: DEAD_MS, mostMs: DEAD_MS },
  isTableWhole: true,
  listsItself: true,
  tableAgeMs: 2 * UPDATE_MS,
  answerMs: ACK_MS,
  // A post may wait for the peer's key, and behind one message of each other kind.
  giveUpMs: 60_000,
  burstBytes: 16 * (HEADER_BYTES + PAYLOAD_BYTES),
  isEncrypted: true,
  settling: settling(100),
};

export const protocol: Protocol<Settings> = {
  chosen,
  // The spec names no time-out for an ACK, and asks for no update but the timed one.
  open: {
    ...chosen,
    silence: { leastMs: DEAD_MS, mostMs: DEAD_MS + KEEP_ALIVE_MS },
    answerMs: 10_000,
    settling: settling(UPDATE_MS),
  },
  sometimes: [
    'a fragment is resent',
    'a fragment is sent for the last time',
    'a text takes several fragments',
    'a file is sent whole',
    'a session key is renewed',
    'a node says RST',
    'a damaged message arrives',
  ],
  checkerFor: (node, router) => new FriendChecker(node, router),
};
