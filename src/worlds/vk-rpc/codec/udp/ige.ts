import { createCipheriv, createDecipheriv, type Decipher } from 'node:crypto';

export const BLOCK_BYTES = 16;
export const IV_BYTES = 2 * BLOCK_BYTES;

/**
 * AES-256 in IGE mode: c[n] = aes(p[n] xor c[n-1]) xor p[n-1], with c[0] and p[0] from the IV.
 */
export class Ige {
  private decipher: Decipher | undefined;
  readonly #key: Buffer;

  constructor(key: Buffer) {
    this.#key = key;
  }

  /** In one call: c[n] xor p[n-1] is the CBC encryption of p[n] xor p[n-2]. */
  encrypt(plain: Buffer, iv: Buffer): Buffer {
    const earlier = Buffer.concat([Buffer.alloc(BLOCK_BYTES), iv.subarray(BLOCK_BYTES), plain]);
    const cbc = createCipheriv('aes-256-cbc', this.#key, iv.subarray(0, BLOCK_BYTES));
    const sealed = cbc.update(xor(Buffer.from(plain), earlier, 0));
    return xor(sealed, earlier, BLOCK_BYTES);
  }

  /** No mode of OpenSSL's chains this way, so it goes a block at a time. */
  decrypt(sealed: Buffer, iv: Buffer): Buffer {
    this.decipher ??= createDecipheriv('aes-256-ecb', this.#key, null).setAutoPadding(false);
    const plain = Buffer.alloc(sealed.length);
    const earlier = Buffer.concat([iv.subarray(0, BLOCK_BYTES), sealed]);
    let block: Buffer = Buffer.from(iv.subarray(BLOCK_BYTES));
    for (let at = 0; at < sealed.length; at += BLOCK_BYTES) {
      block = xor(this.decipher.update(xor(block, sealed, at)), earlier, at);
      plain.set(block, at);
    }
    return plain;
  }
}

/** Changes `target` in place. */
function xor(target: Buffer, source: Buffer, from: number): Buffer {
  for (let at = 0; at < target.length; at++)
    target[at] = (target[at] ?? 0) ^ (source[from + at] ?? 0);
  return target;
}
