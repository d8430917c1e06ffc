import { FrameError } from '../../../actors/framing.js';
import { Mismatch, Skip, type Script } from '../../checking/script.js';
import type { TestConnection } from '../../checking/sockets.js';
import { crc32c } from '../codec/checksums.js';
import { keysIn } from '../codec/keys.js';
import { NO_PID } from '../codec/pid.js';
import { FLAG_CRC32C, Packer, Unpacker, type Handshake, type Packet } from '../codec/tcp/index.js';
import { clientSide, type ClientSide } from '../rules/negotiation.js';
import { only, type Context } from './client.js';

type PacketOf<T> = Extract<Packet, { type: T }>;

interface Options {
  readonly keys?: readonly Buffer[];
  readonly version?: number;
}

/** A client of the TCP transport whose every step a check can bend. */
export class TcpTestClient {
  readonly packer = new Packer();
  readonly side: ClientSide;
  private readonly unpacker = new Unpacker();

  constructor(
    readonly connection: TestConnection,
    { host, settings }: Context,
    { keys = keysIn(settings.key), version = settings.version }: Options,
  ) {
    this.side = clientSide({ host, ends: connection.socket, pid: NO_PID, keys, version });
  }

  send(packet: Packet): void {
    this.connection.send(this.packer.pack([packet]));
  }

  /** Exchanges Nonces, and returns the Handshake that is due. */
  *greet(nonce: Packet = this.side.greeting): Script<Handshake> {
    this.send(nonce);
    const decision = this.side.answerNonce(yield* this.expect('nonce'));
    if (typeof decision === 'string')
      throw new Mismatch('a Nonce that a client can take', decision);
    if (decision.ciphers) {
      this.packer.encryptWith(decision.ciphers.writing);
      this.unpacker.decryptWith(decision.ciphers.reading);
    }
    return decision.reply;
  }

  *shake(handshake: Handshake): Script<Handshake> {
    this.send(handshake);
    const theirs = yield* this.expect('handshake');
    if (theirs.flags & FLAG_CRC32C) this.packer.checksum = this.unpacker.checksum = crc32c;
    return theirs;
  }

  *expect<T extends Packet['type']>(...types: T[]): Script<PacketOf<T>> {
    const type = types.join(' or ');
    const isWanted = (packet: Packet): packet is PacketOf<T> =>
      types.some((each) => each === packet.type);
    for (;;) {
      const packet = this.nextPacket(type);
      if (packet && isWanted(packet)) return packet;
      if (packet) throw new Mismatch(`a packet of type ${type}`, `one of type ${packet.type}`);
      const all = (held: Buffer): number => held.length;
      this.unpacker.push(yield* this.connection.read(all, `a packet of type ${type}`));
    }
  }

  private nextPacket(type: string): Packet | undefined {
    try {
      return this.unpacker.next();
    } catch (error) {
      throw error instanceof FrameError ? new Mismatch(`a sound ${type}`, error.message) : error;
    }
  }
}

export function keyOf({ settings }: Context): Buffer {
  const [key] = keysIn(settings.key);
  if (!key) throw new Skip("it needs the server's key: --set key=FILE");
  return key;
}

export function* dialTcp(context: Context, options: Options = {}): Script<TcpTestClient> {
  only('tcp', context);
  return new TcpTestClient(yield* context.connect(), context, options);
}

export function* openTcp(context: Context, options: Options = {}): Script<TcpTestClient> {
  const raw = yield* dialTcp(context, options);
  yield* raw.shake(yield* raw.greet());
  return raw;
}
