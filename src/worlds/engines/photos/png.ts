import { crc32, deflateSync } from 'node:zlib';

export const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
/** Eight bits a channel, RGB, and no interlacing. */
const FORMAT = [8, 2, 0, 0, 0];

/** An uncompressed PNG file. `rgb` holds three bytes a pixel, row by row. */
export function encodePng(width: number, height: number, rgb: Uint8ClampedArray): Buffer {
  const header = Buffer.concat([word(width), word(height), Buffer.from(FORMAT)]);
  const rowBytes = 3 * width;
  // Each line starts with a zero, for no filter.
  const lines = Buffer.alloc(height * (1 + rowBytes));
  for (let row = 0; row < height; row++)
    lines.set(rgb.subarray(row * rowBytes, (row + 1) * rowBytes), row * (1 + rowBytes) + 1);
  // With room for all of its output, zlib cuts blocks by the format's limit, and not by its buffers.
  const packed = deflateSync(lines, { level: 0, chunkSize: 2 * lines.length + 64 });
  return Buffer.concat([SIGNATURE, chunk('IHDR', header), chunk('IDAT', packed), chunk('IEND')]);
}

function chunk(type: string, content: Buffer = Buffer.alloc(0)): Buffer {
  const checked = Buffer.concat([Buffer.from(type), content]);
  return Buffer.concat([word(content.length), checked, word(crc32(checked))]);
}

function word(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}
