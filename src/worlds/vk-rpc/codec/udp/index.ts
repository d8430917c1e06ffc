import type { Platform } from '../../../../actors/host.js';
import type { Address } from '../../../../actors/network.js';
import type { DatagramCodec } from '../../../../actors/port.js';
import { shortIdOf } from '../keys.js';
import { attempt, TlError } from '../tl.js';
import type { Contents } from './contents.js';
import { cipherOf, readEnvelope, seal, type Association, type Route } from './envelope.js';
import { IV_BYTES } from './ige.js';

export * from './contents.js';
export * from './envelope.js';
export * from './notices.js';

export interface Datagram extends Contents {
  readonly type: 'datagram';
  readonly route: Route;
  readonly keyId: number;
  /** The route's own, or the one behind its hash. */
  readonly generation: number;
}

export type UdpHeard =
  | Datagram
  /** Its hash names no connection, so it cannot be decrypted. */
  | { readonly type: 'stray'; readonly hash: bigint; readonly keyId: number | undefined }
  | { readonly type: 'junk'; readonly rule: string };

export function keyWith(keys: readonly Buffer[], keyId: number | undefined): Buffer | undefined {
  return keys.find((key) => shortIdOf(key) === keyId);
}

/** A datagram with pids has all that its cipher needs; one with a hash needs its sender's association. */
export function decodeDatagram(
  bytes: Buffer,
  keys: readonly Buffer[],
  known?: Association,
): UdpHeard {
  const decode = (): UdpHeard => {
    const { route, keyId, open } = readEnvelope(bytes);
    if ('hash' in route) {
      if (known?.hash !== route.hash) return { type: 'stray', hash: route.hash, keyId };
      const { generation, reading } = known;
      return { type: 'datagram', route, keyId: known.keyId, generation, ...open(reading) };
    }
    const key = keyWith(keys, keyId);
    if (!key) throw new TlError(`there is no key with the id 0x${(keyId ?? 0).toString(16)}`);
    const contents = open(cipherOf(key, route));
    const { generation } = route;
    return { type: 'datagram', route, keyId: shortIdOf(key), generation, ...contents };
  };
  return attempt(decode, (reason) => ({ type: 'junk', rule: `a datagram is dropped: ${reason}` }));
}

export function udpCodec(
  keys: readonly Buffer[],
  secrets: Platform['secrets'],
  associationAt: (address: Address) => Association | undefined,
): DatagramCodec<UdpHeard, Datagram> {
  return {
    decode: (bytes, from) => decodeDatagram(bytes, keys, associationAt(from)),
    encode(datagram, to) {
      const { route, keyId } = datagram;
      const key = keyWith(keys, keyId);
      const cipher = 'hash' in route ? associationAt(to)?.writing : key && cipherOf(key, route);
      if (!cipher) throw new RangeError('there is no key for this datagram');
      return seal(route, keyId, datagram, cipher, secrets.bytes(IV_BYTES));
    },
  };
}
