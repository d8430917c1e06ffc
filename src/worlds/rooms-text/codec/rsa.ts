import {
  checkPrimeSync,
  constants,
  createHash,
  createPrivateKey,
  createPublicKey,
  privateDecrypt,
  publicEncrypt,
} from 'node:crypto';
import type { Host } from '../../../actors/host.js';

// RSA-OAEP. node:crypto does the arithmetic; the primes and the padding come from the host's
// secrets, so that a seeded run repeats. A key and a ciphertext must share a line of 510
// characters, hence 1024 bits, and keys that are bare numbers: n, or p and q, in base64.

const KEY_BYTES = 128;
const PRIME_BYTES = KEY_BYTES / 2;
const HASH_BYTES = 20;
const E = 65_537n;

export const MAX_SECRET_BYTES = KEY_BYTES - 2 * HASH_BYTES - 2;

export interface KeyPair {
  readonly privateKey: string;
  readonly publicKey: string;
}

const numberOf = (bytes: Buffer): bigint => BigInt(`0x${bytes.toString('hex')}`);
const sha1 = (...parts: Buffer[]): Buffer =>
  createHash('sha1').update(Buffer.concat(parts)).digest();

function bytesOf(number: bigint): Buffer {
  const hex = number.toString(16);
  return Buffer.from(hex.length % 2 ? `0${hex}` : hex, 'hex');
}

function jwk(numbers: Record<string, bigint>): { key: Record<string, string>; format: 'jwk' } {
  const key: Record<string, string> = { kty: 'RSA' };
  for (const [name, number] of Object.entries(numbers))
    key[name] = bytesOf(number).toString('base64url');
  return { key, format: 'jwk' };
}

/** A key or a ciphertext. */
function blockOf(base64: string): Buffer | undefined {
  return /^[A-Za-z\d+/]{171}=$/.test(base64) ? Buffer.from(base64, 'base64') : undefined;
}

function inverse(number: bigint, modulus: bigint): bigint {
  let [remainder, next, factor, nextFactor] = [number, modulus, 1n, 0n];
  while (next > 0n) {
    const quotient = remainder / next;
    [remainder, next] = [next, remainder - quotient * next];
    [factor, nextFactor] = [nextFactor, factor - quotient * nextFactor];
  }
  return ((factor % modulus) + modulus) % modulus;
}

const ODD = Array.from({ length: 500 }, (_, n) => 2 * n + 3);
const SMALL_PRIMES = ODD.filter((n) => ODD.find((factor) => n % factor === 0) === n).map(BigInt);

/** Dividing first is several times faster, since `checkPrimeSync` does not. */
function isPrime(number: bigint): boolean {
  return SMALL_PRIMES.every((factor) => number % factor > 0n) && checkPrimeSync(number);
}

function prime(secrets: Host['secrets']): bigint {
  // With the two top bits set, a product of two has all 1024 bits.
  let candidate = numberOf(secrets.bytes(PRIME_BYTES)) | (3n << BigInt(8 * PRIME_BYTES - 2)) | 1n;
  while (candidate % E === 1n || !isPrime(candidate)) candidate += 2n;
  return candidate;
}

export function generateKeys(secrets: Host['secrets']): KeyPair {
  const [p, q] = [prime(secrets), prime(secrets)];
  return {
    privateKey: Buffer.concat([bytesOf(p), bytesOf(q)]).toString('base64'),
    publicKey: bytesOf(p * q).toString('base64'),
  };
}

/** The bytes under the mask that MGF1 makes from a seed. */
function masked(bytes: Buffer, seed: Buffer): Buffer {
  const blocks = Array.from({ length: Math.ceil(bytes.length / HASH_BYTES) }, (_, counter) =>
    sha1(seed, Buffer.of(0, 0, 0, counter)),
  );
  const mask = Buffer.concat(blocks);
  return Buffer.from(bytes.map((byte, at) => byte ^ mask.readUInt8(at)));
}

export function canEncrypt(publicKey: string, octets: string): boolean {
  const n = blockOf(publicKey);
  const isModulus =
    n !== undefined && n.readUInt8(0) >= 0x80 && n.readUInt8(KEY_BYTES - 1) % 2 === 1;
  return isModulus && octets.length <= MAX_SECRET_BYTES;
}

/** Needs `canEncrypt`. */
export function encrypt(publicKey: string, octets: string, secrets: Host['secrets']): string {
  const filling = Buffer.alloc(MAX_SECRET_BYTES - octets.length);
  const seed = secrets.bytes(HASH_BYTES);
  const data = masked(
    Buffer.concat([sha1(), filling, Buffer.from(`\x01${octets}`, 'latin1')]),
    seed,
  );
  const key = createPublicKey(jwk({ n: numberOf(Buffer.from(publicKey, 'base64')), e: E }));
  const block = Buffer.concat([Buffer.of(0), masked(seed, data), data]);
  return publicEncrypt({ key, padding: constants.RSA_NO_PADDING }, block).toString('base64');
}

/** The octets, or nothing when the key does not fit the ciphertext. */
export function decrypt(privateKey: string, ciphertext: string): string | undefined {
  const [primes, block] = [blockOf(privateKey), blockOf(ciphertext)];
  if (!primes || !block) return undefined;
  const [p, q] = [
    numberOf(primes.subarray(0, PRIME_BYTES)),
    numberOf(primes.subarray(PRIME_BYTES)),
  ];
  try {
    const d = inverse(E, (p - 1n) * (q - 1n));
    const numbers = {
      n: p * q,
      e: E,
      d,
      p,
      q,
      dp: d % (p - 1n),
      dq: d % (q - 1n),
      qi: inverse(q, p),
    };
    return privateDecrypt(createPrivateKey(jwk(numbers)), block).toString('latin1');
  } catch {
    return undefined;
  }
}
