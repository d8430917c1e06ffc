import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { reasonOf } from '../../net/sockets/reasons.js';
import { InputError } from '../input-error.js';
import { isFile, noteInput } from '../inputs.js';

export const MAX_TEXT_FILE_BYTES = 4 * 1024 * 1024;
const CHUNK_BYTES = 64 * 1024;

/** A pipe can be read only once. */
const piped = new Map<string, Buffer>();

export function isStdin(path: string): boolean {
  return path === '-' || path === '/dev/stdin';
}

export function isGzip(bytes: Buffer): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** A whole file or pipe. It stops at the limit, so `/dev/zero` is refused at once. */
export function readBytes(path: string, limitBytes: number): Buffer {
  const known = piped.get(path);
  if (known) return known;
  const chunks: Buffer[] = [];
  let size = 0;
  for (const chunk of chunksOf(path)) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > limitBytes)
      throw new InputError(`${path} is larger than ${limitBytes / 2 ** 20} MiB`);
  }
  const bytes = Buffer.concat(chunks);
  if (isStdin(path) || !isFile(path)) piped.set(path, bytes);
  return bytes;
}

export function* chunksOf(path: string): Generator<Buffer> {
  let descriptor: number | undefined;
  try {
    noteInput(path);
    descriptor = isStdin(path) ? 0 : openSync(path, 'r');
    for (;;) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      const length = readSync(descriptor, chunk);
      if (length === 0) return;
      yield chunk.subarray(0, length);
    }
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${reasonOf(error)}`);
  } finally {
    if (descriptor) closeSync(descriptor);
  }
}

/** The one way in for files that people write: any common encoding, any line ends. */
export function readText(path: string): string {
  const bytes = unpacked(path, readBytes(path, MAX_TEXT_FILE_BYTES));
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  if (text.includes('\0'))
    throw new InputError(`${path} is not text in UTF-8, UTF-16 or Windows-1252`);
  // Files joined by hand repeat the mark, and DOS editors end on a Ctrl-Z.
  return text
    .replace(/\r+\n|\r/g, '\n')
    .replaceAll('\uFEFF', '')
    .replace(/\cZ\n?$/, '');
}

function unpacked(path: string, bytes: Buffer): Buffer {
  try {
    return isGzip(bytes) ? gunzipSync(bytes, { maxOutputLength: MAX_TEXT_FILE_BYTES }) : bytes;
  } catch {
    throw new InputError(`${path} is a damaged gzip file, or holds more than 4 MiB`);
  }
}

function encodingOf(bytes: Buffer): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}
