import fc from 'fast-check';
import { expect, test } from 'vitest';
import { namesLike, safeFileName } from '../../src/actors/files.js';
import { endingWith, frames, lengthPrefixed } from '../../src/actors/framing.js';
import { parseAddress } from '../../src/actors/network.js';
import { printable, quoted } from '../../src/actors/printable.js';
import { cuts, decodeAll, pieces } from '../support/streams.js';

test('frames survive any splitting, and are never overwritten afterwards', () => {
  const decode = frames({ measure: lengthPrefixed(1), limitBytes: 256, parse: (frame) => frame });
  fc.assert(
    fc.property(fc.array(fc.uint8Array({ maxLength: 90 })), cuts, (bodies, lengths) => {
      const sent = bodies.map((body) => Buffer.from([body.length, ...body]));
      expect(decodeAll(decode, pieces(Buffer.concat(sent), lengths))).toEqual(sent);
    }),
  );
});

test('a frame may reach its limit, and is refused as soon as it must pass it', () => {
  const lines = frames({ measure: endingWith('\n'), limitBytes: 4, parse: String });
  expect(decodeAll(lines, pieces(Buffer.from('abc\nabc'), [1, 1, 1]))).toEqual(['abc\n']);
  expect(() => decodeAll(lines, [Buffer.from('abcd')])).toThrow('at most 4 bytes');
  const counted = frames({ measure: lengthPrefixed(4), limitBytes: 100, parse: String });
  expect(() => decodeAll(counted, [Buffer.from('ffffffff', 'hex')])).toThrow('at most 100 bytes');
});

test.each([
  ['../../etc/passwd', 'passwd'],
  ['C:\\Users\\a.txt', 'a.txt'],
  ['..', 'file'],
  ['.bashrc', 'bashrc'],
  ['-rf', 'rf'],
  ['a\x1b[2J\0.png', 'a_[2J_.png'],
  ['NUL.txt', '_NUL.txt'],
  ['é'.repeat(300), 'é'.repeat(100)],
])('the file name %j becomes %j', (wanted, safe) => {
  expect(safeFileName(wanted)).toBe(safe);
});

test('a taken name gets a number', () => {
  const [first, second] = namesLike('a.tar');
  expect([first, second]).toEqual(['a.tar', 'a-2.tar']);
});

test('text stays text', () => {
  expect(printable('a\x1b[2J\x9b\u202e\né')).toBe('a\\x1b[2J\\x9b\\u{202e}\\né');
  expect(quoted(Buffer.from('OK "\x07\b\xff', 'latin1'))).toBe('"OK \\"\\a\\b\\xff"');
});

test('addresses', () => {
  expect(parseAddress('[::1]:80')).toEqual({ host: '::1', port: 80 });
  expect(parseAddress('localhost', 7)).toEqual({ host: 'localhost', port: 7 });
  for (const text of ['a:0', 'a:65536', ':1', 'a b:1', 'a'])
    expect(parseAddress(text)).toBeUndefined();
});
