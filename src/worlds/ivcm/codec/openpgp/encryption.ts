import {
  constants,
  createCipheriv,
  createDecipheriv,
  createHash,
  diffieHellman,
  privateDecrypt,
  publicEncrypt,
  type KeyObject,
} from 'node:crypto';
import { dearmor } from './armor.js';
import { ALGORITHM, CURVES, longId, pointOf, readPoint, secretOn, sha1, type Key } from './keys.js';
import {
  bodyOf,
  join,
  literal,
  literalIn,
  mpi,
  packet,
  packetsIn,
  Reader,
  TAG,
  uint,
  unpack,
} from './packets.js';
import { HASHES, modulusBytes } from './signatures.js';

export interface Secrets {
  bytes(length: number): Buffer;
}

const AES128 = 7;
/** The key lengths of AES, by its codes. */
const KEY_BYTES: Readonly<Record<number, number>> = { 7: 16, 8: 24, 9: 32 };
const BLOCK_BYTES = 16;
const WRAP_IV = Buffer.alloc(8, 0xa6);
const MDC_HEAD = Buffer.of(0xd3, 0x14);
const padding = constants.RSA_NO_PADDING;

function through(cipher: { update(data: Buffer): Buffer; final(): Buffer }, data: Buffer): Buffer {
  return join(cipher.update(data), cipher.final());
}

/** The cipher and key that wrap a message key for an ECDH recipient. */
function wrapping(recipient: Key, privateKey: KeyObject, publicKey: KeyObject): [string, Buffer] {
  const kdf = recipient.body.subarray(-4);
  const [hash, length] = [HASHES[kdf.readUInt8(2)], KEY_BYTES[kdf.readUInt8(3)]];
  if (!hash || !length) throw new Error('the key asks for an unknown key derivation');
  const parameters = join(
    Buffer.from(CURVES.ecdh.oid, 'hex'),
    ALGORITHM.ecdh,
    kdf,
    Buffer.from('Anonymous Sender    '),
    recipient.fingerprint,
  );
  const shared = diffieHellman({ privateKey, publicKey });
  const digest = createHash(hash)
    .update(join(uint(1, 4), shared, parameters))
    .digest();
  return [`id-aes${8 * length}-wrap`, digest.subarray(0, length)];
}

function wrap(recipient: Key, block: Buffer, secrets: Secrets): Buffer {
  if (recipient.algorithm === 'rsa') {
    // Padded here, since OpenSSL would draw the bytes itself.
    const filler = Buffer.from(
      secrets.bytes(modulusBytes(recipient) - block.length - 3).map((byte) => byte || 1),
    );
    return mpi(publicEncrypt({ key: recipient.publicKey, padding }, join(0, 2, filler, 0, block)));
  }
  const ephemeral = secretOn('ecdh', secrets.bytes(32));
  const fill = 8 - (block.length % 8);
  const cipher = createCipheriv(...wrapping(recipient, ephemeral, recipient.publicKey), WRAP_IV);
  const wrapped = through(cipher, join(block, Buffer.alloc(fill, fill)));
  return join(pointOf(ephemeral), wrapped.length, wrapped);
}

/** Bad padding is not looked for: it shows as a wrong key, like every other fault, and so tells nothing. */
function unwrap(own: Key, secretKey: KeyObject, reader: Reader): Buffer {
  if (own.algorithm === 'rsa') {
    const padded = privateDecrypt({ key: secretKey, padding }, reader.mpi(modulusBytes(own)));
    return padded.subarray(padded.indexOf(0, 2) + 1);
  }
  const cipher = createDecipheriv(...wrapping(own, secretKey, readPoint('ecdh', reader)), WRAP_IV);
  return through(cipher, reader.bytes(reader.uint()));
}

/** The data for one recipient, with AES-128 and integrity protection, as `gpg --encrypt` writes it. */
export function encryptMessage(recipient: Key, data: Buffer, secrets: Secrets): Buffer {
  const key = secrets.bytes(16);
  const checksum = uint(
    key.reduce((sum, byte) => sum + byte, 0),
    2,
  );
  const wrapped = wrap(recipient, join(AES128, key, checksum), secrets);
  const prefix = secrets.bytes(BLOCK_BYTES);
  const plain = join(prefix, prefix.subarray(-2), literal(data), MDC_HEAD);
  const cipher = createCipheriv('aes-128-cfb', key, Buffer.alloc(BLOCK_BYTES));
  return join(
    packet(TAG.sessionKey, join(3, longId(recipient), ALGORITHM[recipient.algorithm], wrapped)),
    packet(TAG.encrypted, join(1, through(cipher, join(plain, sha1(plain))))),
  );
}

function messageKey(keys: readonly Key[], bodies: readonly Buffer[]): Buffer {
  for (const reader of bodies.map((body) => new Reader(body))) {
    const [version, id, algorithm] = [reader.uint(), reader.bytes(8), reader.uint()];
    const own = keys.find(
      (key) => longId(key).equals(id) && ALGORITHM[key.algorithm] === algorithm,
    );
    if (version !== 3 || !own?.secretKey) continue;
    const block = unwrap(own, own.secretKey, reader);
    const key = Buffer.alloc(KEY_BYTES[block[0] ?? 0] ?? 16);
    block.subarray(1).copy(key);
    return key;
  }
  throw new Error('it is encrypted for somebody else');
}

/** Throws unless the message is for one of these keys, and unchanged. */
export function decryptMessage(keys: readonly Key[], message: Buffer): Buffer {
  const packets = packetsIn(dearmor(message));
  const key = messageKey(
    keys,
    packets.filter(({ tag }) => tag === TAG.sessionKey).map(({ body }) => body),
  );
  const cipher = createDecipheriv(`aes-${8 * key.length}-cfb`, key, Buffer.alloc(BLOCK_BYTES));
  const plain = through(cipher, bodyOf(packets, 'encrypted').subarray(1));
  if (!sha1(plain.subarray(0, -20)).equals(plain.subarray(-20)))
    throw new Error('it does not decrypt');
  return literalIn(unpack(plain.subarray(BLOCK_BYTES + 2, -20 - MDC_HEAD.length)));
}
