import { formatFileHeader, packet, type Packet } from './codec/index.js';

export const RESEND_MS = 250;
export const HEARTBEAT_MS = 5000;
export const HEARTBEATS = 3;
/** Every file counts its packets from 0, so the next one waits until stray copies have died out. */
export const QUIET_MS = 1000;
export const MAX_TEXT_BYTES = 64 * 1024;

/** Even nothing takes one fragment, to carry LFG. */
function countFragments(bytes: Buffer, size: number): number {
  return Math.max(1, Math.ceil(bytes.length / size));
}

export function* textPackets(bytes: Buffer, size: number, next: () => number): Generator<Packet> {
  const fragments = countFragments(bytes, size);
  for (let n = 1; n <= fragments; n++) {
    const data = bytes.subarray((n - 1) * size, n * size);
    yield packet(n < fragments ? 'text' : 'lastText', next(), 0, data);
  }
}

export function* filePackets(name: string, bytes: Buffer, size: number): Generator<Packet> {
  const fragments = countFragments(bytes, size);
  yield packet('fileHeader', 0, 0, formatFileHeader({ fragments, name }));
  for (let n = 1; n <= fragments; n++) {
    yield packet(
      n < fragments ? 'file' : 'lastFile',
      n,
      0,
      bytes.subarray((n - 1) * size, n * size),
    );
  }
}
