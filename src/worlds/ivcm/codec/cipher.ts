import { createCipheriv, createDecipheriv } from 'node:crypto';
import type { Certificate } from './openpgp/certificate.js';
import { decryptMessage, encryptMessage, type Secrets } from './openpgp/encryption.js';
import { signMessage, verifyMessage } from './openpgp/signatures.js';

export const KEY_BYTES = 16;
export const BLOCK_BYTES = 16;

/** AES-128 in CBC mode with PKCS #7 padding, behind an IV of its own. */
export function encrypt(key: Buffer, plain: Buffer, secrets: Secrets): Buffer {
  const iv = secrets.bytes(BLOCK_BYTES);
  const cipher = createCipheriv('aes-128-cbc', key, iv);
  return Buffer.concat([iv, cipher.update(plain), cipher.final()]);
}

export function decrypt(key: Buffer, payload: Buffer): Buffer | undefined {
  try {
    const cipher = createDecipheriv('aes-128-cbc', key, payload.subarray(0, BLOCK_BYTES));
    return Buffer.concat([cipher.update(payload.subarray(BLOCK_BYTES)), cipher.final()]);
  } catch {
    return undefined;
  }
}

interface Parties {
  readonly from: Certificate;
  readonly to: Certificate;
}

/** A session key, encrypted for its recipient and then signed by its sender. */
export function sealKey(
  key: Buffer,
  { from, to }: Parties,
  secrets: Secrets,
  nowS: number,
): Buffer {
  return signMessage(from.primary, encryptMessage(to.recipient, key, secrets), nowS);
}

/** Throws with the reason if the payload is no such thing. */
export function unsealKey(payload: Buffer, { from, to }: Parties): Buffer {
  const key = decryptMessage(to.keys, verifyMessage(from.keys, payload));
  if (key.length !== KEY_BYTES) throw new Error('it is not 128 bits long');
  return key;
}
