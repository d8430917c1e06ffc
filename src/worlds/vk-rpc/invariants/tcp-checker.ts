import { createDecipheriv, type Decipher } from 'node:crypto';
import type { Address } from '../../../actors/network.js';
import type { ConnectionChecker, Opening } from '../../engines/invariants/connections.js';
import { aesKeyFrom, md5 } from './keys.js';
import type { MemoryModel } from './memory-model.js';
import { RpcModel, SOMETIMES, type Observer } from './rpc-model.js';
import { crc32, crc32c, hexOf } from './tl.js';

const [NONCE, HANDSHAKE, PING, PONG] = [0x7acb87aa, 0x7682eef5, 0x5730a2df, 0x8430eaa7];
const CRC32C_FLAG = 0x800;
const SHORTEST_NONCE_BYTES = 28;
const CLEAR_HANDSHAKE = Buffer.from('fffffffff5ee8276', 'hex');

interface Packet {
  readonly seq: number;
  /** Its type and its body. */
  readonly message: Buffer;
}

/** One direction of a connection. It waits behind its Nonce until it is told how to go on. */
class PacketStream {
  nonce: Buffer | undefined;
  flags: number | undefined;
  /** Why no more can be read. */
  flaw: string | undefined;
  /** The length of the packet that has begun. */
  awaitedBytes = 0;
  private seq = -2;
  private chunks: Buffer[] = [];
  private heldBytes = 0;
  private mode: Decipher | 'plain' | 'opaque' | undefined;

  push(bytes: Buffer): void {
    if (this.flaw !== undefined || this.mode === 'opaque') return;
    const plain = typeof this.mode === 'object' ? this.mode.update(bytes) : bytes;
    this.chunks.push(plain);
    this.heldBytes += plain.length;
  }

  goOn(mode: Decipher | 'plain' | 'opaque'): void {
    const held = Buffer.concat(this.chunks.splice(0));
    [this.mode, this.heldBytes] = [mode, 0];
    this.push(held);
  }

  next(checksum: typeof crc32): Packet | undefined {
    const isWaiting = this.flaw !== undefined || (this.nonce && !this.mode);
    if (isWaiting || this.heldBytes < Math.max(12, this.awaitedBytes)) return undefined;
    const isAligned = typeof this.mode === 'object';
    let held =
      this.chunks.length === 1 && this.chunks[0] ? this.chunks[0] : Buffer.concat(this.chunks);
    while (isAligned && held.length >= 4 && held.readUInt32LE() === 4) held = held.subarray(4);
    this.keep(held);
    if (held.length < 12) return undefined;
    const [length, seq, type] = [held.readUInt32LE(), held.readInt32LE(4), held.readUInt32LE(8)];
    const isGreeting = seq >= 0 || (type === (seq === -2 ? NONCE : HANDSHAKE) && length < 1024);
    if (seq !== this.seq || length < 16 || length >= 2 ** 24 || !isGreeting) {
      return void (this.flaw = `a wrong header in place of packet ${this.seq}`);
    }
    const end = isAligned ? length + (-length & 3) : length;
    this.awaitedBytes = held.length < end ? length : 0;
    if (this.awaitedBytes > 0) return undefined;
    if (
      (seq < 0 ? crc32 : checksum)(held.subarray(0, length - 4)) !== held.readUInt32LE(length - 4)
    ) {
      return void (this.flaw = `a wrong checksum in packet ${seq}`);
    }
    this.keep(held.subarray(end));
    return { seq: this.seq++, message: held.subarray(8, length - 4) };
  }

  private keep(bytes: Buffer): void {
    [this.chunks, this.heldBytes] = [[bytes], bytes.length];
  }
}

/**
 * Follows one end of a TCP connection, and holds what it sends to the spec. Version 2 has forward
 * secrecy, so of that it can see only the Nonces, and that the rest is not in the clear.
 */
export class TcpChecker implements ConnectionChecker {
  private readonly incoming = new PacketStream();
  private readonly outgoing = new PacketStream();
  private readonly name: string;
  private readonly rpc: RpcModel;
  private readonly pings: Buffer[] = [];
  private isEncrypted = false;

  constructor(
    private readonly opening: Opening,
    private readonly keys: readonly Buffer[],
    private readonly memory: MemoryModel,
    private readonly observer: Observer,
  ) {
    this.name = `${opening.host}, to ${opening.peer},`;
    this.rpc = new RpcModel(this.name, observer, true);
  }

  read(bytes: Buffer): void {
    // To go on reading a packet is to promise room for all of it.
    this.memory.promise(this.opening.link, this.incoming.awaitedBytes);
    this.incoming.push(bytes);
    this.advance();
  }

  sent(bytes: Buffer): void {
    const { outgoing, observer, name } = this;
    if (outgoing.flaw !== undefined) return;
    if (this.isEncrypted && bytes.includes(CLEAR_HANDSHAKE)) {
      observer.violate('no-plain-text', `${name} sent its Handshake in the clear`);
    }
    outgoing.push(bytes);
    this.advance();
    if (outgoing.flaw !== undefined)
      observer.violate('wire-format', `${name} sent ${String(outgoing.flaw)}`);
  }

  closed(): void {
    this.memory.promise(this.opening.link, 0);
  }

  private advance(): void {
    const { incoming, outgoing } = this;
    const [client, server] = this.opening.dialled ? [outgoing, incoming] : [incoming, outgoing];
    for (;;) {
      // Only the server's Handshake says which checksum the client's later packets have.
      const checksum = (server.flags ?? 0) & CRC32C_FLAG ? crc32c : crc32;
      const isEarly = (stream: PacketStream): boolean =>
        stream.flags !== undefined && server.flags === undefined;
      const read = isEarly(incoming) ? undefined : incoming.next(checksum);
      const packet = read ?? (isEarly(outgoing) ? undefined : outgoing.next(checksum));
      if (!packet) return;
      const [stream, body] = [read ? incoming : outgoing, packet.message.subarray(4)];
      if (read) this.memory.promise(this.opening.link, 0);
      if (packet.seq >= 0) this.carried(packet.message, Boolean(read));
      else if (body.length < (packet.seq === -2 ? SHORTEST_NONCE_BYTES : 4))
        stream.flaw = 'a greeting that ends too soon';
      else if (packet.seq === -1) stream.flags = body.readUInt32LE();
      else stream.nonce = body;
      if (packet.seq === -2 && client.nonce && server.nonce) this.agree(client.nonce, server.nonce);
    }
  }

  private carried(message: Buffer, wasRead: boolean): void {
    const [type, id] = [message.readUInt32LE(), message.subarray(4)];
    if (type !== PING && type !== PONG)
      return wasRead ? this.rpc.received(message) : this.rpc.sent(message);
    if (wasRead) return void (type === PING && this.pings.push(id));
    if (type === PING) this.observer.saw(SOMETIMES.ping);
    if (id.length !== 8 || (type === PONG && !this.pings.shift()?.equals(id))) {
      this.observer.violate('wire-format', `${this.name} sent ${hexOf(type)} with a wrong id`);
    }
  }

  /** A Nonce is a key id, a wish for encryption, a version, flags, a time and sixteen random bytes. */
  private agree(client: Buffer, server: Buffer): void {
    const { opening, incoming, outgoing, observer, name } = this;
    const [wanted, chosen, version] = [
      client.readUInt8(4),
      server.readUInt8(4),
      server.readUInt8(5),
    ];
    if (
      !opening.dialled &&
      (chosen > 1 || (wanted < 2 && chosen !== wanted) || version > client.readUInt8(5))
    ) {
      observer.violate(
        'wire-format',
        `${name} chose an encryption or a version that was not offered`,
      );
    }
    if (opening.dialled && this.keys.length > 0 && wanted !== 1) {
      observer.violate('no-plain-text', `${name} has a key and did not insist on it`);
    }
    this.isEncrypted = chosen === 1;
    const key = this.keys.find((each) => each.subarray(0, 4).equals(client.subarray(0, 4)));
    if (this.isEncrypted && version !== 1)
      observer.saw(version === 0 ? SOMETIMES.version0 : SOMETIMES.version2);
    for (const stream of [incoming, outgoing]) {
      const sender = (stream === outgoing) === opening.dialled ? 'CLIENT' : 'SERVER';
      if (!this.isEncrypted) stream.goOn('plain');
      else
        stream.goOn(
          key && version < 2 ? decipherOf(opening, key, client, server, sender) : 'opaque',
        );
    }
  }
}

function decipherOf(
  { dialled, local, remote }: Opening,
  key: Buffer,
  client: Buffer,
  server: Buffer,
  sender: string,
): Decipher {
  const [from, to] = dialled ? [local, remote] : [remote, local];
  const isFirst = server.readUInt8(5) === 0;
  const ip = ({ host }: Address): Buffer =>
    Buffer.from(isFirst ? host.split('.').map(Number).reverse() : [0, 0, 0, 0]);
  const port = (address: Address): Buffer =>
    Buffer.from(isFirst ? [address.port, address.port >> 8] : [0, 0]);
  const nonces = [server.subarray(12, 28), client.subarray(12, 28)];
  const head = [...nonces, client.subarray(8, 12), isFirst ? ip(to) : server.subarray(8, 12)];
  const message = Buffer.concat([
    ...head,
    port(from),
    Buffer.from(sender),
    ip(from),
    port(to),
    key,
    ...nonces,
  ]);
  return createDecipheriv(
    'aes-256-cbc',
    aesKeyFrom(message),
    md5(message.subarray(2)),
  ).setAutoPadding(false);
}
