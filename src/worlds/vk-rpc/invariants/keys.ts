import { createHash } from 'node:crypto';
import type { Settings } from '../settings.js';

export function keysOf({ key }: Settings): Buffer[] {
  return (key?.reveal().match(/\S(.*\S)?/g) ?? []).map((line) => Buffer.from(line));
}

export const md5 = (bytes: Buffer): Buffer => createHash('md5').update(bytes).digest();

/** Both transports take twelve bytes of an MD5 and then a SHA-1. */
export function aesKeyFrom(message: Buffer): Buffer {
  const sha1 = createHash('sha1').update(message).digest();
  return Buffer.concat([md5(message.subarray(1)).subarray(0, 12), sha1]);
}
