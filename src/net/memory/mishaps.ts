import type { Mishap } from '../../actors/journal.js';
import type { Random } from '../../actors/random.js';
import type { Conditions } from '../conditions.js';

/** TCP's shortest wait before it resends a lost segment. */
export const RESEND_MS = 200;
const MAX_CUTS = 8;

export function streamMishap(net: Conditions, luck: Random, length: number): Mishap | undefined {
  if (luck.chance(net.reset)) return { reset: true };
  if (luck.chance(net.stall)) return { delay: luck.int(1, net.stallFor) };
  if (luck.chance(net.loss)) return { delay: RESEND_MS };
  if (length > 1 && luck.chance(net.split)) {
    const cuts = Array.from({ length: luck.int(1, MAX_CUTS) }, () => luck.int(1, length - 1));
    return { split: [...new Set(cuts)].sort((a, b) => a - b) };
  }
  if (luck.chance(net.merge)) return { merge: luck.int(1, net.lag) };
  return undefined;
}

export function datagramMishap(net: Conditions, luck: Random, length: number): Mishap | undefined {
  if (luck.chance(net.loss)) return { drop: true };
  if (luck.chance(net.reorder)) return { delay: luck.int(1, net.lag) };
  if (luck.chance(net.duplicate)) return { duplicate: luck.int(1, net.lag) };
  if (length > 0 && luck.chance(net.corrupt)) return { corrupt: luck.int(0, length * 8 - 1) };
  return undefined;
}

/** The part of a scenario's mishap that can apply to this packet, if any can. */
export function applicable(
  written: Mishap | undefined,
  kind: 'stream' | 'datagram',
  length: number,
): Mishap | undefined {
  if (!written) return undefined;
  const { drop, reset, delay, duplicate, merge, corrupt } = written;
  if (kind === 'stream' ? reset : drop) return kind === 'stream' ? { reset } : { drop };
  const split = written.split?.filter((offset) => offset < length).sort((a, b) => a - b);
  const parts: Mishap =
    kind === 'stream'
      ? { drop, delay, merge, split: split?.length ? split : undefined }
      : { delay, duplicate, corrupt: (corrupt ?? Infinity) < 8 * length ? corrupt : undefined };
  const given = Object.entries(parts).filter(([, value]) => value !== undefined);
  return given.length > 0 ? Object.fromEntries(given) : undefined;
}
