import { createHash, sign, verify } from 'node:crypto';
import { cleartextIn, dearmor } from './armor.js';
import { ALGORITHM, longId, type Key } from './keys.js';
import {
  bodyOf,
  join,
  literal,
  literalIn,
  mpi,
  packet,
  Reader,
  TAG,
  uint,
  unpack,
} from './packets.js';

export const SIGNS = { binary: 0x00, text: 0x01, userId: 0x13, subkey: 0x18 } as const;
export const SUBPACKET = { created: 2, ciphers: 11, issuer: 16, flags: 27, features: 30 } as const;
const SHA256 = 8;
/** By their codes. SHA-1 and older ones are not to be trusted. */
export const HASHES: Readonly<Record<number, string>> = { 8: 'sha256', 9: 'sha384', 10: 'sha512' };

export function subpacket(type: keyof typeof SUBPACKET, data: Buffer | number): Buffer {
  const body = join(SUBPACKET[type], data);
  return join(body.length, body);
}

function signedBytes(data: Buffer, head: Buffer): Buffer {
  return join(data, head, 4, 0xff, uint(head.length, 4));
}

/** A version 4 signature packet. Ed25519 and PKCS #1 signatures need no randomness. */
export function signature(
  key: Key,
  type: number,
  data: Buffer,
  nowS: number,
  ...more: Buffer[]
): Buffer {
  const { algorithm, secretKey } = key;
  if (!secretKey) throw new Error('there is no secret key to sign with');
  const claims = join(
    subpacket('created', uint(nowS, 4)),
    subpacket('issuer', longId(key)),
    ...more,
  );
  const head = join(4, type, ALGORITHM[algorithm], SHA256, uint(claims.length, 2), claims);
  const digest = createHash('sha256').update(signedBytes(data, head)).digest();
  const isRsa = algorithm === 'rsa';
  const value = isRsa
    ? sign('sha256', signedBytes(data, head), secretKey)
    : sign(null, digest, secretKey);
  const numbers = isRsa ? [value] : [value.subarray(0, 32), value.subarray(32)];
  return packet(TAG.signature, join(head, uint(0, 2), digest.subarray(0, 2), ...numbers.map(mpi)));
}

/** What a signature claims, by subpacket, if this key made it over this data. */
export function claimsOf(
  body: Buffer,
  key: Key,
  types: readonly number[],
  data: Buffer,
): Map<number, Buffer> | undefined {
  const reader = new Reader(body);
  const [version, type, algorithm, hash] = [
    reader.uint(),
    reader.uint(),
    reader.uint(),
    HASHES[reader.uint()],
  ];
  if (version !== 4 || !types.includes(type) || algorithm !== ALGORITHM[key.algorithm])
    return undefined;
  if (!hash || key.algorithm === 'ecdh') return undefined;
  const claims = new Reader(reader.bytes(reader.uint(2)));
  const signed = signedBytes(data, body.subarray(0, reader.at));
  reader.bytes(reader.uint(2) + 2);
  const { publicKey } = key;
  const isGood =
    key.algorithm === 'rsa'
      ? verify(hash, signed, publicKey, reader.mpi(modulusBytes(key)))
      : verify(
          null,
          createHash(hash).update(signed).digest(),
          publicKey,
          join(reader.mpi(32), reader.mpi(32)),
        );
  if (!isGood) return undefined;
  const found = new Map<number, Buffer>();
  while (claims.left > 0) {
    const claim = claims.bytes(claims.length(claims.uint()));
    found.set((claim[0] ?? 0) & 0x7f, claim.subarray(1));
  }
  return found;
}

export function modulusBytes({ publicKey }: Key): number {
  return Math.ceil((publicKey.asymmetricKeyDetails?.modulusLength ?? 0) / 8);
}

/** The data in a signed message, as `gpg --sign` writes it. */
export function signMessage(key: Key, data: Buffer, nowS: number): Buffer {
  const onePass = join(3, SIGNS.binary, SHA256, ALGORITHM[key.algorithm], longId(key), 1);
  return join(
    packet(TAG.onePass, onePass),
    literal(data),
    signature(key, SIGNS.binary, data, nowS),
  );
}

/** The data of a binary, armoured or cleartext message. Throws unless one of the keys signed it. */
export function verifyMessage(keys: readonly Key[], message: Buffer): Buffer {
  const packets = unpack(dearmor(message));
  const data = cleartextIn(message) ?? literalIn(packets);
  const body = bodyOf(packets, 'signature');
  if (keys.some((key) => claimsOf(body, key, [SIGNS.binary, SIGNS.text], data))) return data;
  throw new Error('the signature is not the sender’s');
}
