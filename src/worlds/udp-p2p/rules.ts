import type { Random } from '../../actors/random.js';
import { formatFileHeader, packet, type Packet } from './codec/index.js';

export const RESEND_MS = 250;
export const HEARTBEAT_MS = 5000;
export const HEARTBEATS = 3;
/** Every file counts its packets from 0, so the next one waits until stray copies have died out. */
export const QUIET_MS = 1000;
export const MAX_TEXT_BYTES = 64 * 1024;
export const TEXT_RULE = `a text is at most ${MAX_TEXT_BYTES} bytes long`;

/** Something to send. */
export type Job =
  | { readonly type: 'text' | 'fragmentSize'; readonly bytes: Buffer }
  | { readonly type: 'file'; readonly name: string; readonly bytes: Buffer };

export const textJob = (text: string): Job => ({ type: 'text', bytes: Buffer.from(text) });
export const sizeJob = (size: number): Job => ({
  type: 'fragmentSize',
  bytes: Buffer.from(`${size}`),
});

/** A job's packet at `index`, from 0. A file's packets have their index in place of `sequence`. */
export function packetOf(job: Job, size: number, index: number, sequence = index): Packet {
  if (job.type === 'fragmentSize') return packet(job.type, sequence, 0, job.bytes);
  // Even nothing takes one fragment, to carry LFG.
  const fragments = Math.max(1, Math.ceil(job.bytes.length / size));
  const part = (n: number): Buffer => job.bytes.subarray(n * size, (n + 1) * size);
  if (job.type !== 'file')
    return packet(index + 1 < fragments ? 'text' : 'lastText', sequence, 0, part(index));
  if (index === 0)
    return packet('fileHeader', 0, 0, formatFileHeader({ fragments, name: job.name }));
  return packet(index < fragments ? 'file' : 'lastFile', index, 0, part(index - 1));
}

/** Flips a bit of data in this share of the packets that have any. */
export function damaged(whole: Packet, share: number, random: Random): Packet {
  const bits = whole.data.length * 8;
  return bits > 0 && random.chance(share) ? { ...whole, flip: random.int(0, bits - 1) } : whole;
}
