// The unencrypted header, the cipher around the contents, and the checksum.
import { crc32c, crc64 } from '../checksums.js';
import { aesKeyOf, shortIdOf } from '../keys.js';
import { isPartial, readPid, writePid, type Pid } from '../pid.js';
import { hasBit, Reader, TlError, Writer } from '../tl.js';
import { decodeContents, encodeContents, type Contents } from './contents.js';
import { BLOCK_BYTES, Ige, IV_BYTES } from './ige.js';

const UNENC_HEADER = 0x00a8e945;
const BIT = { pids: 0, hash: 2, cryptoFlags: 3 } as const;
/** crypto_sha, crypto_random and encrypted_data. */
const ALWAYS_SET = 0xb0;
/** AES, and the bit that VK's code sets for a handshake, as it does in every datagram. */
const CRYPTO_FLAGS = 0x81;
const KEY_ID_SHIFT = 8;

/** The two processes, as the sender names them. */
export interface Pids {
  readonly local: Pid;
  readonly remote: Pid;
  readonly generation: number;
}

/** How a datagram names its connection. */
export type Route = Pids | { readonly hash: bigint };

interface Envelope {
  readonly route: Route;
  readonly keyId: number | undefined;
  /** Throws a TlError. */
  readonly open: (cipher: Ige) => Contents;
}

const bytesOf = (pid: Pid): Buffer => writePid(new Writer(12), pid).bytes();

export function pidHash({ local, remote, generation }: Pids): bigint {
  const ordered = [local, remote].map(bytesOf).sort((a, b) => a.compare(b));
  return crc64(new Writer().raw(Buffer.concat(ordered)).nat(generation).bytes());
}

/** The cipher of the datagrams that `local` sends. */
export function cipherOf(key: Buffer, { local, remote, generation }: Pids): Ige {
  const message = writePid(writePid(new Writer(), local).raw(key), remote).nat(generation);
  return new Ige(aesKeyOf(message.bytes()));
}

export function seal(
  route: Route,
  keyId: number,
  contents: Contents,
  cipher: Ige,
  iv: Buffer,
): Buffer {
  const flags =
    ALWAYS_SET | (1 << BIT.cryptoFlags) | (1 << ('hash' in route ? BIT.hash : BIT.pids));
  const writer = new Writer().nat(UNENC_HEADER).nat(flags);
  if ('hash' in route) writer.long(route.hash);
  else writePid(writePid(writer, route.local), route.remote).nat(route.generation);
  const trailer = writer.nat(CRYPTO_FLAGS | (keyId << KEY_ID_SHIFT)).bytes(8);
  writer.raw(iv).raw(cipher.encrypt(encodeContents(contents, flags, trailer), iv));
  return writer.nat(crc32c(writer.bytes())).bytes();
}

/** Throws a TlError. */
export function readEnvelope(datagram: Buffer): Envelope {
  const whole = new Reader(datagram);
  const reader = new Reader(whole.raw(whole.left - 4));
  if (crc32c(reader.bytes) !== whole.nat()) throw new TlError('its checksum is wrong');
  if (reader.nat() !== UNENC_HEADER) throw new TlError('it begins with netUdpPacket.unencHeader');
  const flags = reader.nat();
  if ((flags & ALWAYS_SET) !== ALWAYS_SET) throw new TlError('it is always encrypted');
  if (hasBit(flags, BIT.pids) === hasBit(flags, BIT.hash)) {
    throw new TlError('it has either pids or their hash');
  }
  const route: Route = hasBit(flags, BIT.hash)
    ? { hash: reader.long() }
    : { local: readPid(reader), remote: readPid(reader), generation: reader.nat() };
  const keyId = hasBit(flags, BIT.cryptoFlags) ? (reader.nat() >> KEY_ID_SHIFT) & 0xfff : undefined;
  const trailer = datagram.subarray(8, reader.at);
  const [iv, sealed] = [reader.raw(IV_BYTES), reader.raw()];
  if (sealed.length % BLOCK_BYTES !== 0 || sealed.length < trailer.length + 4) {
    throw new TlError('it holds whole cipher blocks');
  }
  const open = (cipher: Ige): Contents => {
    const plain = cipher.decrypt(sealed, iv);
    if (!plain.subarray(-trailer.length).equals(trailer)) {
      throw new TlError('it cannot be decrypted: the two keys probably differ after their id');
    }
    return decodeContents(plain.subarray(0, -trailer.length), flags);
  };
  return { route, keyId, open };
}

/** One generation of the connection between two processes: its hash and its two ciphers. */
export class Association implements Pids {
  /** None while the remote pid is partial. */
  readonly hash: bigint | undefined;
  readonly keyId: number;
  readonly writing: Ige;
  readonly reading: Ige;

  constructor(
    readonly key: Buffer,
    readonly local: Pid,
    readonly remote: Pid,
    readonly generation: number,
  ) {
    this.hash = isPartial(remote) ? undefined : pidHash(this);
    this.keyId = shortIdOf(key);
    this.writing = cipherOf(key, this);
    this.reading = cipherOf(key, { local: remote, remote: local, generation });
  }

  /** How its datagrams name it. */
  route(byHash: boolean): Route {
    const { hash, local, remote, generation } = this;
    return byHash && hash ? { hash } : { local, remote, generation };
  }

  with(remote: Pid, generation = this.generation): Association {
    return new Association(this.key, this.local, remote, generation >>> 0);
  }
}
