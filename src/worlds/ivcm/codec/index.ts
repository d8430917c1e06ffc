import { junk, type Advert, type Junk } from '../../engines/mesh/codec.js';

const HEADER_BYTES = 13;
export const PAYLOAD_BYTES = 87;
const ADVERT_BYTES = 5;
const VERSION = 1;
const [DATA, CONTROL, AUTHENTICATION] = [0x01, 0x02, 0x04];
const [SEQUENCE, LAST] = [0x02, 0x01];

/** The flags of data messages. The spec leaves the last two unused, and has no way to pass keys. */
const KINDS = [
  ['text', 0x04],
  ['file', 0x08],
  ['session', 0x10],
  ['routing', 0x20],
  ['keyRequest', 0x40],
  ['keyReply', 0x80],
] as const;

/** The type and flag of each message that has no payload. */
const SIGNALS = [
  ['initiate', AUTHENTICATION, 0x01],
  ['success', AUTHENTICATION, 0x02],
  ['rst', CONTROL, 0x01],
  ['ack', CONTROL, 0x04],
  ['keepAlive', CONTROL, 0x08],
  ['routingInit', CONTROL, 0x10],
  ['fileInit', CONTROL, 0x20],
  ['sessionInit', CONTROL, 0x40],
] as const;

export type Kind = (typeof KINDS)[number][0];
type Signal = (typeof SIGNALS)[number][0];

/** A node's id is its UUID in capital hex. */
export interface Header {
  readonly source: string;
  readonly destination: string;
  readonly hops: number;
}

export interface Fragment {
  readonly type: 'data';
  readonly sequence: number;
  readonly kind: Kind;
  readonly last: boolean;
  readonly payload: Buffer;
}

export type Body = Fragment | { readonly type: Signal; readonly sequence: number };
export type Packet = Header & Body;
export type Message = Packet | Junk;

function idAt(bytes: Buffer, at: number): string {
  return bytes.toString('hex', at, at + 4).toUpperCase();
}

function typeAndFlag(body: Body): [number, number] {
  if (body.type === 'data') {
    return [DATA, (KINDS.find(([kind]) => kind === body.kind)?.[1] ?? 0) | (body.last ? LAST : 0)];
  }
  const [, type = 0, flag = 0] = SIGNALS.find(([name]) => name === body.type) ?? [];
  return [type, flag];
}

export function encode(packet: Packet): Buffer {
  const payload = packet.type === 'data' ? packet.payload : Buffer.alloc(0);
  const [type, flag] = typeAndFlag(packet);
  const bytes = Buffer.allocUnsafe(HEADER_BYTES + payload.length).fill(VERSION, 0, 1);
  bytes.write(packet.source + packet.destination, 1, 'hex');
  bytes.set([type, flag | (packet.sequence ? SEQUENCE : 0), packet.hops, payload.length], 9);
  bytes.set(payload, HEADER_BYTES);
  return bytes;
}

function bodyOf(type: number, flags: number, payload: Buffer): Body | undefined {
  const sequence = type !== AUTHENTICATION && flags & SEQUENCE ? 1 : 0;
  const rest = sequence ? flags ^ SEQUENCE : flags;
  if (type === DATA) {
    const [kind] = KINDS.find(([, flag]) => flag === (rest & ~LAST)) ?? [];
    return kind && { type: 'data', sequence, kind, last: (rest & LAST) > 0, payload };
  }
  const [name] = SIGNALS.find(([, of, flag]) => of === type && flag === rest) ?? [];
  return name && { type: name, sequence };
}

export function decode(bytes: Buffer): Message {
  const payload = bytes.subarray(HEADER_BYTES);
  if (bytes.length < HEADER_BYTES || payload.length > PAYLOAD_BYTES)
    return junk('a message is from 13 to 100 bytes long');
  if (bytes[0] !== VERSION) return junk('the version is 1');
  if (bytes[12] !== payload.length) return junk('the length counts the bytes after the header');
  const body = bodyOf(bytes.readUInt8(9), bytes.readUInt8(10), payload);
  if (!body) return junk('the type and flags name one kind of message');
  if (body.type !== 'data' && payload.length > 0) return junk('only data messages have a payload');
  return {
    source: idAt(bytes, 1),
    destination: idAt(bytes, 5),
    hops: bytes.readUInt8(11),
    ...body,
  };
}

/** The `n`th packet of a payload. All but a text start with the control message that announces them. */
export function bodyAt(kind: Kind, whole: Buffer, n: number): Body | undefined {
  const index = kind === 'text' ? n : n - 1;
  if (index < 0)
    return {
      type: kind === 'file' || kind === 'routing' ? `${kind}Init` : 'sessionInit',
      sequence: 0,
    };
  const [start, end] = [index * PAYLOAD_BYTES, (index + 1) * PAYLOAD_BYTES];
  if (index > 0 && start >= whole.length) return undefined;
  return {
    type: 'data',
    sequence: index % 2,
    kind,
    last: end >= whole.length,
    payload: whole.subarray(start, end),
  };
}

export function* bodiesOf(kind: Kind, whole: Buffer): Generator<Body> {
  for (let n = 0, body; (body = bodyAt(kind, whole, n)); n++) yield body;
}

export function encodeTable(adverts: readonly Advert[]): Buffer {
  return Buffer.concat(
    adverts.flatMap(({ to, distance }) => [Buffer.from(to, 'hex'), Buffer.of(distance)]),
  );
}

export function decodeTable(bytes: Buffer): Advert[] | undefined {
  if (bytes.length % ADVERT_BYTES !== 0) return undefined;
  return Array.from({ length: bytes.length / ADVERT_BYTES }, (_, n) => ({
    to: idAt(bytes, n * ADVERT_BYTES),
    distance: bytes.readUInt8(n * ADVERT_BYTES + 4),
  }));
}

export function endsOfPost(message: Message): Header | undefined {
  const isPost = message.type === 'data' && (message.kind === 'text' || message.kind === 'file');
  return isPost ? message : undefined;
}

export function describe(message: Message): string {
  if (message.type === 'junk') return `junk (${message.rule})`;
  const { source, destination, hops, sequence } = message;
  const way = `${source}→${destination} hops ${hops}`;
  if (message.type !== 'data')
    return `${message.type}${message.type === 'ack' ? sequence : ''} ${way}`;
  return `${message.kind} ${sequence}${message.last ? ' last' : ''} ${way}, ${message.payload.length} bytes`;
}
