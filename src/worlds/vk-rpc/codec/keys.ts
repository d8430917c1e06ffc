import { createHash } from 'node:crypto';
import type { Secret } from '../../settings.js';

const MIN_KEY_BYTES = 32;

/** The shared keys, one a line. A client uses the first; a server takes any. */
export function keysIn(secret: Secret | undefined): Buffer[] {
  const lines = secret?.reveal().split('\n') ?? [];
  return lines.map((line) => Buffer.from(line.trim())).filter(({ length }) => length > 0);
}

/** A key's first four bytes, which the protocol sends in the clear. */
export function keyIdOf(key: Buffer): number {
  return key.readUInt32LE(0);
}

/** A datagram has room for twelve bits of it. */
export function shortIdOf(key: Buffer): number {
  return keyIdOf(key) & 0xfff;
}

/** Why these keys cannot be used. It never quotes them. */
export function flawIn(keys: readonly Buffer[], idOf: (key: Buffer) => number): string | undefined {
  if (keys.length === 0 || keys.some(({ length }) => length < MIN_KEY_BYTES)) {
    return `expected keys of at least ${MIN_KEY_BYTES} bytes, one a line`;
  }
  if (keys.map(keyIdOf).includes(0)) return 'a key cannot begin with four zero bytes';
  const distinct = new Set(keys.map(idOf)).size === keys.length;
  return distinct ? undefined : 'two keys begin alike, so they have the same id';
}

export function digest(algorithm: 'md5' | 'sha1', bytes: Buffer): Buffer {
  return createHash(algorithm).update(bytes).digest();
}

/** The AES-256 key that both transports make of a crypto init message. */
export function aesKeyOf(initMessage: Buffer): Buffer {
  const head = digest('md5', initMessage.subarray(1)).subarray(0, 12);
  return Buffer.concat([head, digest('sha1', initMessage)]);
}
