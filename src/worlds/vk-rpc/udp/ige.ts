import { createCipheriv, createDecipheriv, type Cipher, type Decipher } from 'node:crypto';

export const BLOCK_BYTES = 16;
export const IV_BYTES = 2 * BLOCK_BYTES;

/** AES-256 in IGE mode. The IV stands for the cipher block and the plain block before the first. */
export class Ige {
  private cipher: Cipher | undefined;
  private decipher: Decipher | undefined;
  readonly #key: Buffer;

  constructor(key: Buffer) {
    this.#key = key;
  }

  encrypt(plain: Buffer, iv: Buffer): Buffer {
    this.cipher ??= createCipheriv('aes-256-ecb', this.#key, null).setAutoPadding(false);
    return chain(this.cipher, plain, iv.subarray(BLOCK_BYTES), iv);
  }

  decrypt(sealed: Buffer, iv: Buffer): Buffer {
    this.decipher ??= createDecipheriv('aes-256-ecb', this.#key, null).setAutoPadding(false);
    return chain(this.decipher, sealed, iv, iv.subarray(BLOCK_BYTES));
  }
}

/** Both ways: out[n] = aes(in[n] xor out[n-1]) xor in[n-1]. */
function chain(aes: Cipher | Decipher, input: Buffer, firstIn: Buffer, firstOut: Buffer): Buffer {
  // With the IV's halves in front, block n-1 is at the offset where block n is in `input`.
  const ins = Buffer.concat([firstIn.subarray(0, BLOCK_BYTES), input]);
  const outs = Buffer.concat([firstOut.subarray(0, BLOCK_BYTES)], ins.length);
  const block = Buffer.alloc(BLOCK_BYTES);
  for (let at = 0; at < input.length; at += BLOCK_BYTES) {
    for (let i = 0; i < BLOCK_BYTES; i++) block[i] = (input[at + i] ?? 0) ^ (outs[at + i] ?? 0);
    const turned = aes.update(block);
    for (let i = 0; i < BLOCK_BYTES; i++) {
      outs[at + BLOCK_BYTES + i] = (turned[i] ?? 0) ^ (ins[at + i] ?? 0);
    }
  }
  return outs.subarray(BLOCK_BYTES);
}
