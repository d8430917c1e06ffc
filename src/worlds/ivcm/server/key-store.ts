import { isUtf8 } from 'node:buffer';
import type { Host } from '../../../actors/host.js';
import { decrypt, encrypt, KEY_BYTES, sealKey, unsealKey } from '../codec/cipher.js';
import { readCertificates, type Certificate } from '../codec/openpgp/certificate.js';

/** Who a node is, and whom it trusts. Without a keyring it keeps the first key that a peer shows. */
export interface Identity {
  readonly own: Certificate;
  readonly keyring: ReadonlyMap<string, Certificate> | undefined;
}

/** The keys between this node and one peer. What cannot be done throws with the reason. */
export class KeyStore {
  private certificate: Certificate | undefined;
  private ourKey: Buffer | undefined;
  private theirKey: Buffer | undefined;

  constructor(
    private readonly host: Host,
    private readonly identity: Identity,
    private readonly peer: string,
  ) {
    this.certificate = identity.keyring?.get(peer);
  }

  takeCertificate(payload: Buffer): void {
    const [shown] = readCertificates(payload, 1);
    if (shown.id !== this.peer) throw new Error('its id is not the sender’s');
    if (!this.identity.keyring) this.certificate ??= shown;
    if (!this.certificate) throw new Error('it is not in the keyring');
  }

  /** Chooses our session key anew, and returns it sealed for the peer. */
  renewKey(): Buffer {
    const { host, identity, certificate: to } = this;
    this.ourKey = host.secrets.bytes(KEY_BYTES);
    if (!to) throw new Error('it is not in the keyring');
    return sealKey(
      this.ourKey,
      { from: identity.own, to },
      host.secrets,
      Math.floor(host.unixMs() / 1000),
    );
  }

  takeKey(payload: Buffer): void {
    if (!this.certificate) throw new Error('the sender’s public key is unknown');
    this.theirKey = unsealKey(payload, { from: this.certificate, to: this.identity.own });
  }

  encrypt(plain: Buffer): Buffer {
    if (!this.ourKey) throw new Error('there is no session key');
    return encrypt(this.ourKey, plain, this.host.secrets);
  }

  /** A peer may write under the key that it chose, or under ours. */
  decrypt(kind: 'text' | 'file', payload: Buffer): Buffer {
    const readings = [this.theirKey, this.ourKey].flatMap(
      (key) => (key && decrypt(key, payload)) ?? [],
    );
    const plain = (kind === 'text' && readings.find(isUtf8)) || readings[0];
    if (!plain) throw new Error('it is not encrypted with a session key');
    return plain;
  }
}
