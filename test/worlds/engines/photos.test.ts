import { crc32, deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { Random } from '../../../src/actors/random.js';
import { withQuota } from '../../../src/actors/quota.js';
import { MemoryFiles } from '../../../src/net/memory/files.js';
import { Archive } from '../../../src/worlds/engines/photos/archive.js';
import { decodePartial } from '../../../src/worlds/engines/photos/partial-png.js';
import { terrainPng } from '../../../src/worlds/engines/photos/terrain.js';

function png(width, height, colourType, lines, palette) {
  const word = (value) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
  const chunk = (type, content) => {
    const body = Buffer.concat([Buffer.from(type), content]);
    return Buffer.concat([word(content.length), body, word(crc32(body))]);
  };
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', Buffer.concat([word(width), word(height), Buffer.of(8, colourType, 0, 0, 0)])),
    ...(palette ? [chunk('PLTE', palette)] : []),
    chunk('IDAT', deflateSync(lines)),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}

test('terrain is a PNG file of about the size asked for, the same for the same seed', () => {
  const file = terrainPng(new Random(1), 10_000);
  expect(decode(file, { checkCrc: true })).toMatchObject({ width: 67, height: 50, channels: 3 });
  expect(Math.abs(file.length - 10_000)).toBeLessThan(300);
  expect(terrainPng(new Random(1), 10_000).equals(file)).toBe(true);
  expect(terrainPng(new Random(2), 10_000).equals(file)).toBe(false);
});

test('terrain that needs several of deflate’s blocks is a sound file too', () => {
  const file = terrainPng(new Random(1), 200_000);
  expect(decode(file, { checkCrc: true })).toMatchObject({ width: 299, height: 224 });
  // The pixels, a filter for each row, four blocks' headers, and what PNG and zlib put around them.
  expect(file.length).toBe(299 * 224 * 3 + 224 + 4 * 5 + 63);
});

test('half a file shows the upper half of its picture', () => {
  const file = terrainPng(new Random(1), 10_000);
  const { rgb } = decodePartial(file.subarray(0, file.length / 2));
  expect(rgb.length).toBe(24 * 67 * 3);
  expect(Buffer.from(rgb).equals(decode(file).data.subarray(0, rgb.length))).toBe(true);
});

test('every filter is undone as another decoder undoes it', () => {
  const random = new Random(1);
  const rows = Array.from({ length: 20 }, (_, row) => [Buffer.of(row % 5), random.bytes(3 * 8)]);
  const file = png(8, 20, 2, Buffer.concat(rows.flat()));
  expect([...decodePartial(file).rgb]).toEqual([...decode(file).data]);
});

test.each([
  ['grey', 0, [0, 7], [7, 7, 7]],
  ['a palette', 3, [0, 1], [4, 5, 6], Buffer.of(1, 2, 3, 4, 5, 6)],
  ['grey with alpha', 4, [0, 7, 255], [7, 7, 7]],
  ['RGB with alpha', 6, [0, 1, 2, 3, 255], [1, 2, 3]],
])('%s is shown as RGB', (_, colourType, line, rgb, palette) => {
  expect([...decodePartial(png(1, 1, colourType, Buffer.from(line), palette)).rgb]).toEqual(rgb);
});

test('a picture that is too large, or unpacks to more than it says, is not shown', () => {
  expect(decodePartial(png(60_000, 60_000, 2, Buffer.alloc(10)))).toBeUndefined();
  expect(decodePartial(png(1, 1, 2, Buffer.alloc(1_000_000)))).toBeUndefined();
});

test('a damaged file never throws', () => {
  const file = terrainPng(new Random(1), 300);
  const place = fc.nat(file.length - 1);
  fc.assert(
    fc.property(place, place, fc.nat(255), (cut, at, byte) => {
      const picture = decodePartial(
        Buffer.from(file)
          .fill(byte, at, at + 1)
          .subarray(0, cut),
      );
      return !picture || picture.rgb.length <= 3 * picture.width * picture.height;
    }),
  );
});

test('an archive skips taken names, refuses past its limit, and reuses discarded room', () => {
  const kept = [];
  const watcher = { kept: (name) => kept.push(name), appended: () => undefined };
  const files = new MemoryFiles(watcher, { now: () => 0 });
  files.draft().keep(['foto001.png']);
  const archive = new Archive(withQuota(files, 2 * 4096 + 10, { now: () => 0 }), {
    stem: 'foto',
    extension: '.png',
  });
  const [first, second] = [archive.deposit(), archive.deposit()];
  first.write(Buffer.alloc(10));
  expect(() => first.write(Buffer.alloc(1))).toThrow('storeLimit');
  first.discard();
  second.write(Buffer.alloc(10));
  expect(second.keep()).toBe('foto002.png');
  second.discard();
  expect(() => archive.append('log', Buffer.alloc(1))).toThrow('storeLimit');
  expect(kept).toEqual(['foto001.png', 'foto002.png']);
});
