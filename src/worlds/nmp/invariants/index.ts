import type { Protocol } from '../../engines/mesh/invariants/index.js';
import type { Spec } from '../../engines/mesh/invariants/spec.js';
import type { Settings } from '../settings.js';
import { UserChecker } from './user-checker.js';

const UPDATE_MS = 1000;

function specWith(silence: Spec['silence'], listsItself: boolean): Spec {
  return {
    infinity: 17,
    capacity: 16,
    ttl: { first: 16, last: 1 },
    beatMs: UPDATE_MS,
    silence,
    isTableWhole: true,
    listsItself,
    tableAgeMs: 2000,
    answerMs: 10_000,
    giveUpMs: 10_000,
    burstBytes: 16 * 1024,
    dials: true,
    // Each table crosses its link after a handshake.
    settling: (transitMs) => ({
      noticeMs: silence.mostMs + 3 * transitMs,
      roundMs: UPDATE_MS + 3 * transitMs,
    }),
  };
}

export const protocol: Protocol<Settings> = {
  // The spec names no time-out.
  open: specWith({ leastMs: 2 * UPDATE_MS, mostMs: 15_000 }, false),
  chosen: specWith({ leastMs: 3500, mostMs: 3500 }, true),
  sometimes: [
    'a text is acknowledged',
    'a text of 256 characters is sent',
    'a text cannot reach its destination',
    'a text is refused for its checksum, format or size',
    'a gateway refuses the connection',
    'a connection ends without a whole message',
  ],
  checkerFor: (node, router) => new UserChecker(node, router),
};
