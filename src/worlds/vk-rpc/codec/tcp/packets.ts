import { readPid, writePid, type Pid } from '../pid.js';
import { readMessage, writeMessage, type RpcMessage } from '../rpc/index.js';
import { TlError, type Reader, type Writer } from '../tl.js';

export const PACKET = {
  nonce: 0x7acb87aa,
  handshake: 0x7682eef5,
  ping: 0x5730a2df,
  pong: 0x8430eaa7,
} as const;

/** A client may also offer any other value, which leaves the choice to the server. */
export const ENCRYPTION = { plain: 0, aes: 1 } as const;
export const FLAG_CRC32C = 0x800;
/** Not in the spec: VK's older peers send rpcCancelReq only to those who set it. */
export const FLAG_CANCEL = 0x1000;
export const POINT_BYTES = 32;

export interface Nonce {
  readonly type: 'nonce';
  readonly keyId: number;
  readonly encryption: number;
  readonly version: number;
  readonly time: number;
  readonly nonce: Buffer;
  /** Empty before version 2. */
  readonly point: Buffer;
}

export interface Handshake {
  readonly type: 'handshake';
  readonly flags: number;
  readonly sender: Pid;
  readonly peer: Pid;
}

export type Control =
  | Nonce
  | Handshake
  | { readonly type: 'ping'; readonly id: bigint }
  | { readonly type: 'pong'; readonly id: bigint };

export type Packet = Control | RpcMessage;

export function isControl(packet: Packet): packet is Control {
  return packet.type in PACKET;
}

/** Reads a packet's type and body. Fields of later versions at the end are ignored. */
export function readPacket(reader: Reader): Packet {
  const tag = reader.peek();
  if (tag === PACKET.ping || tag === PACKET.pong) {
    reader.nat();
    if (reader.left !== 8) throw new TlError('Ping and Pong hold exactly 8 bytes');
    return { type: tag === PACKET.ping ? 'ping' : 'pong', id: reader.long() };
  }
  if (tag === PACKET.handshake) {
    reader.nat();
    const [flags, sender, peer] = [reader.nat(), readPid(reader), readPid(reader)];
    return { type: 'handshake', flags, sender, peer };
  }
  if (tag !== PACKET.nonce) return readMessage(reader);
  reader.nat();
  const [keyId, schema, time, nonce] = [reader.nat(), reader.nat(), reader.nat(), reader.raw(16)];
  const version = (schema >> 8) & 0xff;
  const point = reader.raw(version >= 2 ? POINT_BYTES : 0);
  return { type: 'nonce', keyId, encryption: schema & 0xff, version, time, nonce, point };
}

export function writePacket(writer: Writer, packet: Packet): Writer {
  if (!isControl(packet)) return writeMessage(writer, packet);
  writer.nat(PACKET[packet.type]);
  if (packet.type === 'handshake') {
    return writePid(writePid(writer.nat(packet.flags), packet.sender), packet.peer);
  }
  if (packet.type !== 'nonce') return writer.long(packet.id);
  writer.nat(packet.keyId).nat(packet.encryption | (packet.version << 8));
  return writer.nat(packet.time).raw(packet.nonce).raw(packet.point);
}
