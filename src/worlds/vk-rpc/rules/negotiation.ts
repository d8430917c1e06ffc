// What each side says and decides in Nonce and Handshake.
import type { Host } from '../../../actors/host.js';
import type { Connection } from '../../../actors/network.js';
import { crc32c } from '../codec/checksums.js';
import { keyIdOf } from '../codec/keys.js';
import { NO_PID, partialPid, unixSeconds, type Pid } from '../codec/pid.js';
import { deriveKey, Exchange } from '../codec/tcp/derivation.js';
import type { Packer, Unpacker } from '../codec/tcp/framing.js';
import {
  ENCRYPTION,
  FLAG_CANCEL,
  FLAG_CRC32C,
  POINT_BYTES,
  type Control,
  type Handshake,
  type Nonce,
} from '../codec/tcp/packets.js';
import { hex } from '../codec/tl.js';

export const MAX_CLOCK_GAP_S = 30;
const FLAGS = FLAG_CRC32C | FLAG_CANCEL;
const NOTHING = Buffer.alloc(0);

export interface Terms {
  readonly host: Host;
  readonly ends: Pick<Connection, 'local' | 'remote'>;
  readonly pid: Pid;
  readonly keys: readonly Buffer[];
  readonly version: number;
  readonly packer: Packer;
  readonly unpacker: Unpacker;
}

export interface Negotiator {
  readonly greeting?: Nonce;
  /** The reply, or the rule that the peer's Nonce breaks. */
  onNonce(theirs: Nonce): Control | string;
  onHandshake(theirs: Handshake): Control | undefined;
}

interface Offer {
  readonly nonce: Nonce;
  readonly exchange?: Exchange;
}

/** A client that has a key insists on encryption. */
export function clientSide(terms: Terms): Negotiator & { readonly greeting: Nonce } {
  const [key] = terms.keys;
  const ours = offer(terms, key, terms.version);
  return {
    greeting: ours.nonce,
    onNonce(theirs) {
      const wanted = ours.nonce.encryption;
      if (theirs.encryption !== wanted) {
        return `the server must choose encryption ${wanted}, not ${theirs.encryption}`;
      }
      if (theirs.version > terms.version) return `version ${theirs.version} was not offered`;
      // VK's server leaves the time of a plain Nonce at 0.
      const late = key || theirs.time !== 0 ? clockFault(terms.host, theirs) : undefined;
      const handshake: Handshake = {
        type: 'handshake',
        flags: FLAGS,
        sender: terms.pid,
        peer: NO_PID,
      };
      return late ?? (key && encrypt(terms, 'CLIENT', key, ours, theirs)) ?? handshake;
    },
    onHandshake: ({ flags }) => void chooseChecksum(terms, flags),
  };
}

/** A server encrypts whenever the client can and it has the client's key. */
export function serverSide(terms: Terms, allowsPlain: boolean): Negotiator {
  return {
    onNonce(theirs) {
      const late = clockFault(terms.host, theirs);
      if (late) return late;
      const canEncrypt = theirs.encryption !== ENCRYPTION.plain;
      const key = terms.keys.find((each) => canEncrypt && keyIdOf(each) === theirs.keyId);
      if (!key && (theirs.encryption === ENCRYPTION.aes || !allowsPlain)) {
        return canEncrypt
          ? `the server has no key with the id ${hex(theirs.keyId)}`
          : 'this server takes no plain connections; give the client a key, or set plain=allow';
      }
      const ours = offer(terms, key, Math.min(terms.version, theirs.version));
      return (key && encrypt(terms, 'SERVER', key, ours, theirs)) ?? ours.nonce;
    },
    onHandshake(theirs) {
      const flags = theirs.flags & FLAGS;
      chooseChecksum(terms, flags);
      return { type: 'handshake', flags, sender: terms.pid, peer: theirs.sender };
    },
  };
}

function offer({ host }: Terms, key: Buffer | undefined, version: number): Offer {
  const exchange = key && version >= 2 ? new Exchange(host.secrets.bytes(32)) : undefined;
  const nonce: Nonce = {
    type: 'nonce',
    keyId: key ? keyIdOf(key) : 0,
    encryption: key ? ENCRYPTION.aes : ENCRYPTION.plain,
    version,
    time: unixSeconds(host),
    nonce: host.secrets.bytes(16),
    point: exchange?.point ?? Buffer.alloc(version >= 2 ? POINT_BYTES : 0),
  };
  return { nonce, exchange };
}

function clockFault(host: Host, { time }: Nonce): string | undefined {
  const gap = Math.abs(time - unixSeconds(host));
  return gap > MAX_CLOCK_GAP_S
    ? `the clocks differ by at most ${MAX_CLOCK_GAP_S} s, not ${gap} s`
    : undefined;
}

/** Keys both directions, or says why it cannot. */
function encrypt(
  { ends, packer, unpacker }: Terms,
  side: 'CLIENT' | 'SERVER',
  key: Buffer,
  ours: Offer,
  theirs: Nonce,
): string | undefined {
  const version = Math.min(ours.nonce.version, theirs.version);
  const shared = version >= 2 ? ours.exchange?.sharedWith(theirs.point) : NOTHING;
  if (!shared) return 'the X25519 point must not be of low order';
  const here = { ...partialPid(ends.local), ...ours.nonce };
  const there = { ...partialPid(ends.remote), ...theirs };
  const [client, server] = side === 'CLIENT' ? [here, there] : [there, here];
  const agreement = { version, key, client, server, shared };
  packer.encryptWith(deriveKey(agreement, side));
  unpacker.decryptWith(deriveKey(agreement, side === 'CLIENT' ? 'SERVER' : 'CLIENT'));
  return undefined;
}

function chooseChecksum({ packer, unpacker }: Terms, flags: number): void {
  if (flags & FLAG_CRC32C) packer.checksum = unpacker.checksum = crc32c;
}
