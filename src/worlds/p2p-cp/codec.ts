import { createHash } from 'node:crypto';
import type { Address } from '../../actors/network.js';
import { quoted } from '../../actors/printable.js';
import { ipToNumber, junk, numberToIp, type Advert, type Junk } from '../engines/mesh/codec.js';
import { CHUNK_BYTES, TTL } from './rules.js';

export const HEADER_BYTES = 62;
const CHECKSUM_AT = 30;
const ADVERT_BYTES = 7;
/** In the order of their codes, from 1. */
const TYPES = [
  'ack',
  'noAck',
  'hello',
  'goodbye',
  'msg',
  'fileChunk',
  'fileInfo',
  'heartbeat',
  'routingUpdate',
] as const;

/** A node's id is `ip:port`. */
export interface Header {
  readonly sequence: number;
  readonly destination: string;
  readonly source: string;
  readonly chunkId: number;
  readonly chunks: number;
  readonly ttl: number;
}

export type Body =
  | { readonly type: 'ack' | 'hello' | 'goodbye' | 'heartbeat' }
  /** `of` is the sequence number of the file. */
  | { readonly type: 'noAck'; readonly of: number; readonly missing: readonly number[] }
  | { readonly type: 'msg' | 'fileInfo' | 'fileChunk'; readonly data: Buffer }
  | { readonly type: 'routingUpdate'; readonly adverts: readonly Advert[] };

export type Packet = Header & Body;
export type Message = Packet | Junk;
export type Data = Extract<Packet, { data: Buffer }>;
/** A packet whose header may leave out what is usual. */
export type Part = Body & Partial<Header>;

export function packetOf(source: string, destination: string, part: Part): Packet {
  return { sequence: 0, destination, source, chunkId: 0, chunks: 0, ttl: TTL, ...part };
}

export function addressOf(id: string): Address {
  const colon = id.indexOf(':');
  return { host: id.slice(0, colon), port: Number(id.slice(colon + 1)) };
}

function idAt(bytes: Buffer, ipAt: number, portAt: number): string {
  return `${numberToIp(bytes.readUInt32BE(ipAt))}:${bytes.readUInt16BE(portAt)}`;
}

function writeId(bytes: Buffer, id: string, ipAt: number, portAt: number): void {
  const { host, port } = addressOf(id);
  bytes.writeUInt32BE(ipToNumber(host), ipAt);
  bytes.writeUInt16BE(port, portAt);
}

function checksumOf(payload: Buffer): Buffer {
  return createHash('sha256').update(payload).digest();
}

function payloadOf(body: Body): Buffer {
  if (body.type === 'noAck') {
    const payload = Buffer.alloc(6 + 4 * body.missing.length);
    payload.writeUInt32BE(body.of);
    payload.writeUInt16BE(body.missing.length, 4);
    body.missing.forEach((id, n) => payload.writeUInt32BE(id, 6 + 4 * n));
    return payload;
  }
  if (body.type !== 'routingUpdate') return 'data' in body ? body.data : Buffer.alloc(0);
  const payload = Buffer.alloc(2 + ADVERT_BYTES * body.adverts.length);
  payload.writeUInt16BE(body.adverts.length);
  body.adverts.forEach(({ to, distance }, n) => {
    const at = 2 + ADVERT_BYTES * n;
    writeId(payload, to, at, at + 4);
    payload[at + 6] = distance;
  });
  return payload;
}

export function encode(packet: Packet): Buffer {
  const payload = payloadOf(packet);
  const bytes = Buffer.allocUnsafe(HEADER_BYTES + payload.length);
  bytes[0] = TYPES.indexOf(packet.type) + 1;
  bytes.writeUInt32BE(packet.sequence, 1);
  writeId(bytes, packet.destination, 5, 13);
  writeId(bytes, packet.source, 9, 15);
  bytes.writeUInt32BE(payload.length, 17);
  bytes.writeUInt32BE(packet.chunkId, 21);
  bytes.writeUInt32BE(packet.chunks, 25);
  bytes[29] = packet.ttl;
  bytes.set(checksumOf(payload), CHECKSUM_AT);
  bytes.set(payload, HEADER_BYTES);
  return bytes;
}

/** The items of a list whose 16-bit count stands at `countAt`, if they fill the payload exactly. */
function listIn<T>(
  payload: Buffer,
  countAt: number,
  itemBytes: number,
  read: (at: number) => T,
): T[] | undefined {
  const start = countAt + 2;
  const length = payload.length < start ? NaN : payload.readUInt16BE(countAt);
  if (payload.length !== start + length * itemBytes) return undefined;
  return Array.from({ length }, (_, n) => read(start + n * itemBytes));
}

/** A body, or the rule that its payload breaks. */
function bodyOf(type: Body['type'], data: Buffer): Body | string {
  switch (type) {
    case 'noAck': {
      const missing = listIn(data, 4, 4, (at) => data.readUInt32BE(at));
      return missing
        ? { type, of: data.readUInt32BE(), missing }
        : 'a NO_ACK lists as many chunks as it counts';
    }
    case 'routingUpdate': {
      const adverts = listIn(data, 0, ADVERT_BYTES, (at) => ({
        to: idAt(data, at, at + 4),
        distance: data.readUInt8(at + 6),
      }));
      return adverts ? { type, adverts } : 'a ROUTING_UPDATE has as many entries as it counts';
    }
    case 'msg':
    case 'fileInfo':
    case 'fileChunk':
      return data.length <= CHUNK_BYTES
        ? { type, data }
        : `a text, name or chunk is at most ${CHUNK_BYTES} bytes long`;
    default:
      return data.length === 0 ? { type } : 'ACK, HELLO, GOODBYE and HEART_BEAT have no payload';
  }
}

export function decode(bytes: Buffer): Message {
  if (bytes.length < HEADER_BYTES) return junk(`a header is ${HEADER_BYTES} bytes long`);
  const type = TYPES[bytes.readUInt8() - 1];
  const payload = bytes.subarray(HEADER_BYTES);
  if (!type) return junk('a type is from 1 to 9');
  if (bytes.readUInt32BE(17) !== payload.length)
    return junk('PayloadLength counts the bytes after the header');
  if (!checksumOf(payload).equals(bytes.subarray(CHECKSUM_AT, HEADER_BYTES))) {
    return junk('the checksum is the SHA-256 of the payload');
  }
  const body = bodyOf(type, payload);
  if (typeof body === 'string') return junk(body);
  return {
    sequence: bytes.readUInt32BE(1),
    destination: idAt(bytes, 5, 13),
    source: idAt(bytes, 9, 15),
    chunkId: bytes.readUInt32BE(21),
    chunks: bytes.readUInt32BE(25),
    ttl: bytes.readUInt8(29),
    ...body,
  };
}

/** These concern two neighbours only, and are never passed on. */
export function isLocal({ type }: Packet): boolean {
  return type === 'hello' || type === 'goodbye' || type === 'heartbeat' || type === 'routingUpdate';
}

export function endsOfPost(message: Message): Header | undefined {
  return 'data' in message ? message : undefined;
}

export function describe(message: Message): string {
  if (message.type === 'junk') return `junk (${message.rule})`;
  if (message.type === 'routingUpdate') {
    const entries = message.adverts.map(({ to, distance }) => `${to}=${distance}`);
    return `routingUpdate ${entries.join(' ')}`;
  }
  if (isLocal(message)) return message.type;
  const { type, sequence, source, destination, ttl, chunkId, chunks } = message;
  const part = chunks > 0 ? ` ${chunkId}/${chunks}` : '';
  const head = `${type}${part} #${sequence} ${source}→${destination} ttl ${ttl}`;
  if (message.type === 'noAck') return `${head} missing ${message.missing.join(',')}`;
  if (message.type === 'msg' || message.type === 'fileInfo')
    return `${head} ${quoted(message.data)}`;
  return head;
}
