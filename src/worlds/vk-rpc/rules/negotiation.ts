// What each side of a TCP connection says and decides in Nonce and Handshake.
import type { Host } from '../../../actors/host.js';
import type { Connection } from '../../../actors/network.js';
import { keyIdOf } from '../codec/keys.js';
import { NO_PID, partialPid, unixSeconds, type Pid } from '../codec/pid.js';
import {
  deriveKey,
  ENCRYPTION,
  Exchange,
  FLAG_CANCEL,
  FLAG_CRC32C,
  POINT_BYTES,
  type AesKey,
  type Handshake,
  type Nonce,
} from '../codec/tcp/index.js';
import { hex } from '../codec/tl.js';

const MAX_CLOCK_GAP_S = 30;
const FLAGS = FLAG_CRC32C | FLAG_CANCEL;

interface Terms {
  readonly host: Host;
  readonly ends: Pick<Connection, 'local' | 'remote'>;
  readonly pid: Pid;
  readonly keys: readonly Buffer[];
  readonly version: number;
}

export interface Ciphers {
  readonly writing: AesKey;
  readonly reading: AesKey;
}

/** What follows from the peer's Nonce, or else the rule that it breaks. */
type Decision<Reply> = { readonly reply: Reply; readonly ciphers?: Ciphers } | string;

/** The keys stay inside these functions, where no view of a machine's context can show them. */
export interface Side<Reply = Nonce | Handshake> {
  readonly greeting?: Nonce;
  answerNonce(theirs: Nonce): Decision<Reply>;
  answerHandshake?(theirs: Handshake): Handshake;
}

export type ClientSide = Side<Handshake> & { readonly greeting: Nonce };

interface Offer {
  readonly nonce: Nonce;
  readonly exchange?: Exchange;
}

/** A client that has a key insists on encryption. */
export function clientSide(terms: Terms): ClientSide {
  const [key] = terms.keys;
  const ours = offer(terms, key, terms.version);
  return {
    greeting: ours.nonce,
    answerNonce(theirs) {
      const wanted = ours.nonce.encryption;
      if (theirs.encryption !== wanted) {
        return `the server must choose encryption ${wanted}, not ${theirs.encryption}`;
      }
      if (theirs.version > terms.version) return `version ${theirs.version} was not offered`;
      // VK's server leaves the time of a plain Nonce at 0.
      const late = key || theirs.time !== 0 ? clockFault(terms, theirs) : undefined;
      const ciphers = late ?? (key && ciphersOf(terms, 'CLIENT', key, ours, theirs));
      const reply = { type: 'handshake', flags: FLAGS, sender: terms.pid, peer: NO_PID } as const;
      return typeof ciphers === 'string' ? ciphers : { reply, ciphers };
    },
  };
}

/** A server encrypts whenever the client can and it has the client's key. */
export function serverSide(terms: Terms, allowsPlain: boolean): Side {
  return {
    answerNonce(theirs) {
      const late = clockFault(terms, theirs);
      if (late) return late;
      const canEncrypt = theirs.encryption !== ENCRYPTION.plain;
      const key = terms.keys.find((each) => canEncrypt && keyIdOf(each) === theirs.keyId);
      if (!key && (theirs.encryption === ENCRYPTION.aes || !allowsPlain)) {
        return canEncrypt
          ? `the server has no key with the id ${hex(theirs.keyId)}`
          : 'this server takes no plain connections; give the client a key, or set plain=allow';
      }
      const ours = offer(terms, key, Math.min(terms.version, theirs.version));
      const ciphers = key && ciphersOf(terms, 'SERVER', key, ours, theirs);
      return typeof ciphers === 'string' ? ciphers : { reply: ours.nonce, ciphers };
    },
    answerHandshake({ flags, sender: peer }) {
      return { type: 'handshake', flags: flags & FLAGS, sender: terms.pid, peer };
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

function clockFault({ host }: Terms, { time }: Nonce): string | undefined {
  const gap = Math.abs(time - unixSeconds(host));
  if (gap > MAX_CLOCK_GAP_S)
    return `the clocks differ by at most ${MAX_CLOCK_GAP_S} s, not ${gap} s`;
}

function ciphersOf(
  { ends }: Terms,
  side: 'CLIENT' | 'SERVER',
  key: Buffer,
  ours: Offer,
  theirs: Nonce,
): Ciphers | string {
  const version = Math.min(ours.nonce.version, theirs.version);
  const shared = version >= 2 ? ours.exchange?.sharedWith(theirs.point) : Buffer.alloc(0);
  if (!shared) return 'the X25519 point must not be of low order';
  const here = { ...partialPid(ends.local), ...ours.nonce };
  const there = { ...partialPid(ends.remote), ...theirs };
  const [client, server] = side === 'CLIENT' ? [here, there] : [there, here];
  const agreement = { version, key, client, server, shared };
  const other = side === 'CLIENT' ? 'SERVER' : 'CLIENT';
  return { writing: deriveKey(agreement, side), reading: deriveKey(agreement, other) };
}
