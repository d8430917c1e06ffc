import { createPrivateKey, createPublicKey, diffieHellman, type KeyObject } from 'node:crypto';
import { aesKeyOf, digest } from '../keys.js';
import { NO_PID, type Pid } from '../pid.js';
import { Writer } from '../tl.js';
import type { Nonce } from './packets.js';

type Direction = 'CLIENT' | 'SERVER';

/** One side of a connection: its Nonce and its address. */
type Party = Pick<Nonce, 'nonce' | 'time'> & Pick<Pid, 'ip' | 'port'>;

interface Agreement {
  readonly version: number;
  readonly key: Buffer;
  readonly client: Party;
  readonly server: Party;
  /** From X25519; empty before version 2. */
  readonly shared: Buffer;
}

export interface AesKey {
  readonly key: Buffer;
  readonly iv: Buffer;
}

export function initMessage(agreement: Agreement, sender: Direction): Buffer {
  const { version, key, client, server, shared } = agreement;
  // Version 1 leaves the addresses out, and puts the server's time in the place of its IP.
  const [from, to] = version === 0 ? [client, server] : [NO_PID, { ...NO_PID, ip: server.time }];
  const port = (value: number): Buffer => Buffer.of(value & 0xff, value >> 8);
  const writer = new Writer(256).raw(server.nonce).raw(client.nonce).nat(client.time);
  writer.nat(to.ip).raw(port(from.port)).raw(Buffer.from(sender)).nat(from.ip).raw(port(to.port));
  return writer.raw(key).raw(server.nonce).raw(client.nonce).raw(shared).bytes();
}

export function deriveKey(agreement: Agreement, sender: Direction): AesKey {
  const message = initMessage(agreement, sender);
  return { key: aesKeyOf(message), iv: digest('md5', message.subarray(2)) };
}

/** One side's half of an X25519 exchange. */
export class Exchange {
  readonly point: Buffer;
  private readonly privateKey: KeyObject;

  constructor(scalar: Buffer) {
    // Node takes raw keys only as a JWK, and works the point out by itself.
    const key = { kty: 'OKP', crv: 'X25519', d: scalar.toString('base64url'), x: '' };
    this.privateKey = createPrivateKey({ key, format: 'jwk' });
    const { x = '' } = createPublicKey(this.privateKey).export({ format: 'jwk' });
    this.point = Buffer.from(x, 'base64url');
  }

  /** Nothing for a point of low order, which would make the secret known to all. */
  sharedWith(point: Buffer): Buffer | undefined {
    try {
      const key = { kty: 'OKP', crv: 'X25519', x: point.toString('base64url') };
      const publicKey = createPublicKey({ key, format: 'jwk' });
      return diffieHellman({ privateKey: this.privateKey, publicKey });
    } catch {
      return undefined;
    }
  }
}
