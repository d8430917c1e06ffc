import { textOfThrown } from '../../../../actors/thrown.js';
import { dearmor } from './armor.js';
import { hashed, makeKey, readKey, type Key } from './keys.js';
import { join, packet, packetsIn, TAG, uint, type Packet } from './packets.js';
import { claimsOf, signature, SIGNS, SUBPACKET, subpacket } from './signatures.js';

const FLAGS = { certifyAndSign: 0x03, encrypt: 0x0c } as const;
const [AES128, INTEGRITY_PROTECTION] = [7, 1];
/** Subkeys, and signatures on each, that are looked at. */
const MAX_SUBKEYS = 8;
const MAX_BINDINGS = 4;

/** Somebody's primary key with its subkeys. */
export interface Certificate {
  /** The short key id, in capital hex: the node's UUID. */
  readonly id: string;
  readonly primary: Key;
  /** The primary key, and the subkeys that it has signed. */
  readonly keys: readonly Key[];
  /** The one to encrypt to. */
  readonly recipient: Key;
  /** Its public part, as `gpg --export` writes it. */
  readonly exported: Buffer;
}

function idOf({ fingerprint }: Key): string {
  return fingerprint.subarray(-4).toString('hex').toUpperCase();
}

/** A fresh Ed25519 key with a Curve25519 subkey, from 64 secret bytes. */
export function makeCertificate(seed: Buffer, nowS: number): Certificate {
  const primary = makeKey('eddsa', seed.subarray(0, 32), nowS);
  const recipient = makeKey('ecdh', seed.subarray(32), nowS);
  const id = idOf(primary);
  const userId = Buffer.from(`ivcm ${id}`);
  const preferences = [
    subpacket('flags', FLAGS.certifyAndSign),
    subpacket('ciphers', AES128),
    subpacket('features', INTEGRITY_PROTECTION),
  ];
  const exported = join(
    packet(TAG.publicKey, primary.body),
    packet(TAG.userId, userId),
    signature(
      primary,
      SIGNS.userId,
      join(hashed(primary), 0xb4, uint(userId.length, 4), userId),
      nowS,
      ...preferences,
    ),
    packet(TAG.publicSubkey, recipient.body),
    signature(
      primary,
      SIGNS.subkey,
      join(hashed(primary), hashed(recipient)),
      nowS,
      subpacket('flags', FLAGS.encrypt),
    ),
  );
  return { id, primary, keys: [primary, recipient], recipient, exported };
}

/** Cuts a list of packets before each one that has one of these tags. */
function groups(packets: readonly Packet[], ...tags: number[]): [Packet, ...Packet[]][] {
  const found: [Packet, ...Packet[]][] = [];
  for (const each of packets) {
    if (tags.includes(each.tag)) found.push([each]);
    else found.at(-1)?.push(each);
  }
  return found;
}

/** Anybody can append a subkey to a certificate, so only those that its owner signed count. */
function boundSubkeys(primary: Key, packets: readonly Packet[]): { key: Key; encrypts: boolean }[] {
  const subkeys = groups(packets, TAG.publicSubkey, TAG.secretSubkey).slice(-MAX_SUBKEYS);
  return subkeys.flatMap(([{ tag, body }, ...bindings]) => {
    const key = readKey(body, tag === TAG.secretSubkey);
    if (!key) return [];
    const claims = bindings
      .filter((binding) => binding.tag === TAG.signature)
      .slice(0, MAX_BINDINGS)
      .map((binding) =>
        claimsOf(binding.body, primary, [SIGNS.subkey], join(hashed(primary), hashed(key))),
      )
      .find(Boolean);
    const flags = claims?.get(SUBPACKET.flags)?.[0] ?? FLAGS.encrypt;
    return claims
      ? [{ key, encrypts: key.algorithm !== 'eddsa' && (flags & FLAGS.encrypt) > 0 }]
      : [];
  });
}

function publicPart({ tag, body }: Packet): Buffer[] {
  if (tag !== TAG.secretKey && tag !== TAG.secretSubkey) return [packet(tag, body)];
  const key = readKey(body, false);
  return key ? [packet(tag === TAG.secretKey ? TAG.publicKey : TAG.publicSubkey, key.body)] : [];
}

function certificateOf(packets: readonly [Packet, ...Packet[]]): Certificate {
  const [{ tag, body }] = packets;
  const primary = readKey(body, tag === TAG.secretKey);
  if (!primary || primary.algorithm === 'ecdh')
    throw new Error('a key must be version 4, and RSA or Ed25519');
  const subkeys = boundSubkeys(primary, packets);
  const recipient = subkeys.findLast(({ encrypts }) => encrypts)?.key ?? primary;
  if (recipient.algorithm === 'eddsa') throw new Error(`the key ${idOf(primary)} cannot encrypt`);
  const keys = [primary, ...subkeys.map(({ key }) => key)];
  return {
    id: idOf(primary),
    primary,
    keys,
    recipient,
    exported: Buffer.concat(packets.flatMap(publicPart)),
  };
}

/** The first `limit` public or secret keys in an export, armoured or not. Throws if there is none. */
export function readCertificates(bytes: Buffer, limit = Infinity): [Certificate, ...Certificate[]] {
  const all = groups(packetsIn(dearmor(bytes)), TAG.publicKey, TAG.secretKey);
  const [first, ...others] = all.slice(0, limit).map(certificateOf);
  if (!first) throw new Error('there is no OpenPGP key in it');
  return [first, ...others];
}

/** The keys of an export that can be used, and for each of the others why not. */
export interface Keyring {
  readonly certificates: readonly Certificate[];
  readonly skipped: readonly string[];
}

/** Throws only if no key in it can be used. */
export function readKeyring(bytes: Buffer): Keyring {
  const [certificates, skipped]: [Certificate[], string[]] = [[], []];
  for (const packets of groups(packetsIn(dearmor(bytes)), TAG.publicKey, TAG.secretKey)) {
    try {
      certificates.push(certificateOf(packets));
    } catch (error) {
      const name = packets.find(({ tag }) => tag === TAG.userId)?.body.toString();
      skipped.push(textOfThrown(error) + (name ? ` (${name.slice(0, 100)})` : ''));
    }
  }
  if (certificates.length === 0) throw new Error(skipped[0] ?? 'there is no OpenPGP key in it');
  return { certificates, skipped };
}
