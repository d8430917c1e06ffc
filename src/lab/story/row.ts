import { quoted } from '../../actors/printable.js';
import type { Tone } from '../../worlds/scene.js';
import type { World } from '../../worlds/world.js';
import { describeMishap } from '../describe.js';
import { describeEntry } from './entry.js';
import type { TrafficRow } from './traffic.js';

/** Bytes shown on each side of a cut. */
const AROUND_CUT = 16;

/** A row of traffic in words. The text is still the peers': escape it where it is shown. */
export interface RowText {
  readonly atMs: number;
  readonly who: string;
  /** What the network did to the message, such as `split at 1`. */
  readonly fault?: string;
  readonly what: string;
  readonly tone?: Tone;
}

export function describeRow(world: World, row: TrafficRow, raw = false): RowText {
  const { entry, mishap, arrivalOf } = row;
  if (arrivalOf) {
    const which = arrivalOf.mishap?.duplicate === undefined ? 'late' : 'as a copy';
    const fault = `arrives ${which}, sent at ${(arrivalOf.entry.t / 1000).toFixed(3)}`;
    return { ...describeEntry(world, arrivalOf.entry, raw), atMs: entry.t, fault };
  }
  const fault = mishap && describeMishap(mishap);
  return { atMs: entry.t, ...describeEntry(world, entry, raw), ...(fault && { fault }) };
}

/** The reads that a split message arrived in, such as `"5" + "4321\a\b"`. */
export function piecesOf({ entry, mishap }: TrafficRow): string | undefined {
  if (entry.type !== 'sent' || !mishap?.split) return undefined;
  const offsets = [0, ...mishap.split];
  return offsets
    .map((start, n) => entry.bytes.subarray(start, offsets[n + 1]))
    .map((piece) =>
      piece.length > 2 * AROUND_CUT
        ? `${quoted(piece.subarray(0, AROUND_CUT))}…${quoted(piece.subarray(-AROUND_CUT))}`
        : quoted(piece),
    )
    .join(' + ');
}
