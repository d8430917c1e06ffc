import { createHash, createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';
import { join, mpi, Reader, uint } from './packets.js';

export const ALGORITHM = { rsa: 1, ecdh: 18, eddsa: 22 } as const;
const MAX_RSA_BYTES = 1024;
const MAX_EXPONENT_BYTES = 8;

/** Each curve's name, its OID with the length in front, and the start of a PKCS #8 secret. */
export const CURVES = {
  eddsa: { crv: 'Ed25519', oid: '092b06010401da470f01', pkcs8: '302e020100300506032b657004220420' },
  ecdh: { crv: 'X25519', oid: '0a2b060104019755010501', pkcs8: '302e020100300506032b656e04220420' },
} as const;
type Curve = keyof typeof CURVES;

/** ECDH derives its keys with SHA-256, and wraps with AES-128. */
const KDF = Buffer.of(3, 1, 8, 7);

/** A version 4 key or subkey. */
export interface Key {
  readonly algorithm: keyof typeof ALGORITHM;
  /** The body of its public packet. */
  readonly body: Buffer;
  readonly fingerprint: Buffer;
  readonly publicKey: KeyObject;
  readonly secretKey?: KeyObject;
}

/** A key as fingerprints and signatures hash it. */
export function hashed({ body }: Pick<Key, 'body'>): Buffer {
  return join(0x99, uint(body.length, 2), body);
}

export function sha1(data: Buffer): Buffer {
  return createHash('sha1').update(data).digest();
}

export function longId({ fingerprint }: Key): Buffer {
  return fingerprint.subarray(-8);
}

export function secretOn(curve: Curve, scalar: Buffer): KeyObject {
  const key = join(Buffer.from(CURVES[curve].pkcs8, 'hex'), scalar);
  return createPrivateKey({ key, format: 'der', type: 'pkcs8' });
}

/** A point is written with 0x40 in front. */
export function pointOf(secretKey: KeyObject): Buffer {
  const { x = '' } = createPublicKey(secretKey).export({ format: 'jwk' });
  return mpi(join(0x40, Buffer.from(x, 'base64url')));
}

export function readPoint(curve: Curve, reader: Reader): KeyObject {
  const x = reader.mpi().subarray(1).toString('base64url');
  return createPublicKey({ key: { kty: 'OKP', crv: CURVES[curve].crv, x }, format: 'jwk' });
}

function readRsa(reader: Reader): KeyObject {
  const [n, e] = [reader.mpi(), reader.mpi()];
  if (n.length > MAX_RSA_BYTES || e.length > MAX_EXPONENT_BYTES)
    throw new Error('an RSA key is too large');
  const key = { kty: 'RSA', n: n.toString('base64url'), e: e.toString('base64url') };
  return createPublicKey({ key, format: 'jwk' });
}

function readRsaSecret(publicKey: KeyObject, reader: Reader): KeyObject {
  const read = (): bigint => BigInt(`0x${reader.mpi().toString('hex')}`);
  const write = (n: bigint): string => {
    const hex = n.toString(16);
    return Buffer.from(hex.length % 2 ? `0${hex}` : hex, 'hex').toString('base64url');
  };
  // JWK inverts q modulo p, and OpenPGP p modulo q, so the two change places.
  const [d, q, p, qi] = [read(), read(), read(), read()];
  const secrets = {
    d: write(d),
    p: write(p),
    q: write(q),
    qi: write(qi),
    dp: write(d % (p - 1n)),
    dq: write(d % (q - 1n)),
  };
  return createPrivateKey({
    key: { ...publicKey.export({ format: 'jwk' }), ...secrets },
    format: 'jwk',
  });
}

function readSecret({ algorithm, publicKey }: Key, reader: Reader): KeyObject {
  if (reader.uint() !== 0)
    throw new Error(
      'the key has a passphrase; remove it with `gpg --passwd`, and export the key again',
    );
  if (algorithm === 'rsa') return readRsaSecret(publicKey, reader);
  const scalar = reader.mpi(32);
  return secretOn(algorithm, algorithm === 'ecdh' ? scalar.reverse() : scalar);
}

function readAlgorithm(reader: Reader): Key['algorithm'] | undefined {
  const version = reader.uint();
  reader.bytes(4);
  const code = reader.uint();
  if (version !== 4) return undefined;
  if (code === ALGORITHM.rsa) return 'rsa';
  const curve = code === ALGORITHM.ecdh ? 'ecdh' : code === ALGORITHM.eddsa ? 'eddsa' : undefined;
  const oid = curve && CURVES[curve].oid;
  return oid && reader.bytes(oid.length / 2).toString('hex') === oid ? curve : undefined;
}

/** The key in a public or secret key packet, if it is of a kind that is known. */
export function readKey(packet: Buffer, isSecret: boolean): Key | undefined {
  const reader = new Reader(packet);
  const algorithm = readAlgorithm(reader);
  if (!algorithm) return undefined;
  const publicKey = algorithm === 'rsa' ? readRsa(reader) : readPoint(algorithm, reader);
  if (algorithm === 'ecdh') reader.bytes(KDF.length);
  const body = packet.subarray(0, reader.at);
  const key = { algorithm, body, fingerprint: sha1(hashed({ body })), publicKey };
  return isSecret ? { ...key, secretKey: readSecret(key, reader) } : key;
}

export function makeKey(curve: Curve, seed: Buffer, createdS: number): Key {
  const secretKey = secretOn(curve, seed);
  const oid = Buffer.from(CURVES[curve].oid, 'hex');
  const tail = curve === 'ecdh' ? [KDF] : [];
  const body = join(4, uint(createdS, 4), ALGORITHM[curve], oid, pointOf(secretKey), ...tail);
  const fingerprint = sha1(hashed({ body }));
  return { algorithm: curve, body, fingerprint, publicKey: createPublicKey(secretKey), secretKey };
}
