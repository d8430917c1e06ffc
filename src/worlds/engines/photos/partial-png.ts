import { constants, inflateSync } from 'node:zlib';
import type { Picture } from '../../scene.js';
import { SIGNATURE } from './png.js';

const HEADER_END = 33;
/** Bytes a pixel, by colour type: grey, RGB, palette, grey with alpha, RGB with alpha. */
const CHANNELS: Readonly<Record<number, number>> = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };
export const MAX_PIXELS = 1_000_000;

/**
 * The rows that the start of a PNG file holds. It reads eight bits a channel without interlacing,
 * and gives nothing for any other file.
 */
export function decodePartial(start: Buffer): Picture | undefined {
  if (start.length < HEADER_END || !start.subarray(0, 8).equals(SIGNATURE)) return undefined;
  const [width, height] = [start.readUInt32BE(16), start.readUInt32BE(20)];
  const [depth, colourType = 0, , , interlaced] = start.subarray(24);
  const channels = CHANNELS[colourType];
  const pixels = width * height;
  if (!channels || depth !== 8 || interlaced || pixels < 1 || pixels > MAX_PIXELS) return undefined;
  const lines = inflated(contentOf(start, 'IDAT'), height * (1 + width * channels));
  if (!lines) return undefined;
  const samples = unfiltered(lines, width * channels, channels);
  const palette = colourType === 3 ? contentOf(start, 'PLTE') : undefined;
  const rgb = new Uint8Array((samples.length / channels) * 3);
  for (let at = 0; at < rgb.length; at++) {
    const sample = samples[Math.floor(at / 3) * channels + (channels < 3 ? 0 : at % 3)] ?? 0;
    rgb[at] = palette ? (palette[3 * sample + (at % 3)] ?? 0) : sample;
  }
  return { kind: 'picture', width, height, rgb };
}

/** The chunks of one type, joined. The last may be cut short. */
function contentOf(file: Buffer, type: string): Buffer {
  const parts: Buffer[] = [];
  for (let at = SIGNATURE.length; at + 8 <= file.length; at += 12 + file.readUInt32BE(at)) {
    if (file.toString('latin1', at + 4, at + 8) !== type) continue;
    parts.push(file.subarray(at + 8, at + 8 + file.readUInt32BE(at)));
  }
  return Buffer.concat(parts);
}

function inflated(packed: Buffer, maxOutputLength: number): Buffer | undefined {
  try {
    return inflateSync(packed, { finishFlush: constants.Z_SYNC_FLUSH, maxOutputLength });
  } catch {
    return undefined;
  }
}

/** Each line is a filter's number, and then the differences from what that filter predicts. */
function unfiltered(lines: Buffer, rowBytes: number, channels: number): Uint8Array {
  const rows = Math.floor(lines.length / (rowBytes + 1));
  const samples = new Uint8Array(rows * rowBytes);
  for (let row = 0; row < rows; row++) {
    const filter = lines[row * (rowBytes + 1)] ?? 0;
    const sample = (x: number, y: number): number =>
      x < 0 || y < 0 ? 0 : (samples[y * rowBytes + x] ?? 0);
    for (let x = 0; x < rowBytes; x++) {
      const [left, up] = [sample(x - channels, row), sample(x, row - 1)];
      const guess = predict(filter, left, up, sample(x - channels, row - 1));
      samples[row * rowBytes + x] = (lines[row * (rowBytes + 1) + 1 + x] ?? 0) + guess;
    }
  }
  return samples;
}

function predict(filter: number, left: number, up: number, corner: number): number {
  if (filter < 3) return filter === 0 ? 0 : filter === 1 ? left : up;
  if (filter === 3) return (left + up) >> 1;
  const miss = (value: number): number => Math.abs(left + up - corner - value);
  if (miss(left) <= miss(up) && miss(left) <= miss(corner)) return left;
  return miss(up) <= miss(corner) ? up : corner;
}
