import { crc32 } from 'node:zlib';
import { defer, take } from 'rxjs';
import * as z from 'zod';
import { frames } from '../../../actors/framing.js';
import type { Codec } from '../../../actors/link.js';
import { ipToNumber, junk, numberToIp, type Junk, type Route } from '../../engines/mesh/codec.js';
import { ERRORS, MAX_MESSAGE_BYTES, ROUTING } from '../rules.js';
import { objectEnd } from './framing.js';

/** In the order of their codes, from 0. */
const TYPES = ['text', 'routing', 'ack', 'nack'] as const;
/** The SIZE of one routing entry in the spec's example. */
const ENTRY_SIZE = 13;

/** A node's id is its dotted address. */
export interface Header {
  readonly ttl: number;
  readonly sender: string;
  readonly destination: string;
}

export interface Text extends Header {
  readonly type: 'text';
  readonly id: number;
  readonly text: string;
  readonly size: number;
  readonly checksum: number;
  /** BODY as it was written, which a relay must keep for the checksum's sake. */
  readonly body: string;
}

export type Answer =
  | (Header & { readonly type: 'ack'; readonly id: number })
  | (Header & { readonly type: 'nack'; readonly id: number; readonly code: number });

export type Packet =
  Text | Answer | (Header & { readonly type: 'routing'; readonly routes: readonly Route[] });

interface Malformed extends Junk {
  /** Who is owed a NOT_ACKNOWLEDGE for it, if that much can be read. */
  readonly owed?: { readonly sender: string; readonly id: number };
}

export type Message = Packet | Malformed;

const u8 = z.int().min(0).max(0xff);
const u32 = z.int().min(0).max(0xffff_ffff);
const ip = u32.transform(numberToIp);
const envelope = z.object({
  HEADER: z.object({
    MSG_TYPE: z
      .int()
      .min(0)
      .max(TYPES.length - 1),
    TTL: u8,
    SIZE: z.int().min(0).max(0xffff),
    SENDER_IP: ip,
    DESTINATION_IP: ip,
    CHECKSUM: u32,
  }),
  BODY: z.unknown(),
});
const textBody = z.object({ MSG_ID: u8, TEXT: z.string() });
const routingBody = z.object({
  ROUTING_TABLE: z.array(z.object({ DESTINATION: ip, GATEWAY: ip, HOP_COUNT: z.int() })),
});
const ackBody = z.object({ MSG_ID: u8 });
const nackBody = z.object({ MSG_ID: u8, ERROR_CODE: u8 });
/** Answers are never answered, or two nodes could refuse each other's refusals for ever. */
const answerable = z.object({
  HEADER: z.object({
    SENDER_IP: ip,
    MSG_TYPE: z
      .unknown()
      .optional()
      .refine((type) => type !== 2 && type !== 3),
  }),
  BODY: ackBody.catch({ MSG_ID: 0 }),
});

export function textOf(header: Header, id: number, text: string): Text {
  const body = JSON.stringify({ MSG_ID: id, TEXT: text });
  const size = Buffer.byteLength(body);
  return { type: 'text', ...header, id, text, size, checksum: crc32(body), body };
}

/** The spec leaves open what the payload is: BODY as written or made compact, or the text alone. */
export function isIntact(message: Text): boolean {
  const { body, text, id, checksum } = message;
  return [body, text, textOf(message, id, text).body].some((each) => crc32(each) === checksum);
}

function bodyOf(packet: Packet): [size: number, body: string] {
  if (packet.type === 'text') return [packet.size, packet.body];
  if (packet.type === 'ack') return [1, JSON.stringify({ MSG_ID: packet.id })];
  if (packet.type === 'nack')
    return [2, JSON.stringify({ MSG_ID: packet.id, ERROR_CODE: packet.code })];
  const table = packet.routes.map(({ to, via, distance }) => ({
    DESTINATION: ipToNumber(to),
    GATEWAY: ipToNumber(via),
    HOP_COUNT: distance,
  }));
  return [ENTRY_SIZE * table.length, JSON.stringify({ ROUTING_TABLE: table })];
}

export function encode(packet: Packet): Buffer {
  const [size, body] = bodyOf(packet);
  const header = JSON.stringify({
    MSG_TYPE: TYPES.indexOf(packet.type),
    TTL: packet.ttl,
    SIZE: size,
    SENDER_IP: ipToNumber(packet.sender),
    DESTINATION_IP: ipToNumber(packet.destination),
    CHECKSUM: packet.type === 'text' ? packet.checksum : 0,
  });
  return Buffer.from(`{"HEADER":${header},"BODY":${body}}`);
}

/** BODY's own bytes, if they are where they seem to be, and else its compact form. */
function writtenBody(frame: Buffer, parsed: unknown): string {
  const compact = JSON.stringify(parsed);
  const rest = frame.subarray(frame.indexOf('{', frame.indexOf('"BODY"')));
  const written = rest.toString('utf8', 0, objectEnd()(rest));
  return written === compact || JSON.stringify(jsonIn(written)) === compact ? written : compact;
}

/** Throws a ZodError at the first field that is wrong. */
function packetOf(json: unknown, frame: Buffer): Packet {
  const { HEADER, BODY } = envelope.parse(json);
  const header = { ttl: HEADER.TTL, sender: HEADER.SENDER_IP, destination: HEADER.DESTINATION_IP };
  const type = TYPES[HEADER.MSG_TYPE];
  if (type === 'ack') return { type, ...header, id: ackBody.parse(BODY).MSG_ID };
  if (type === 'nack') {
    const { MSG_ID: id, ERROR_CODE: code } = nackBody.parse(BODY);
    return { type, ...header, id, code };
  }
  if (type === 'text') {
    const { MSG_ID: id, TEXT: text } = textBody.parse(BODY);
    const { SIZE: size, CHECKSUM: checksum } = HEADER;
    return { type, ...header, id, text, size, checksum, body: writtenBody(frame, BODY) };
  }
  const routes = routingBody.parse(BODY).ROUTING_TABLE.map((entry) => ({
    to: entry.DESTINATION,
    via: entry.GATEWAY,
    distance: entry.HOP_COUNT < 0 ? ROUTING.infinity : entry.HOP_COUNT,
  }));
  return { type: 'routing', ...header, routes };
}

function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function parse(frame: Buffer): Message {
  const json = jsonIn(frame.toString());
  if (json === undefined) return junk('a message is one JSON object');
  try {
    return packetOf(json, frame);
  } catch (error) {
    const field = error instanceof z.ZodError ? error.issues[0]?.path.at(-1) : undefined;
    const rule = `a message has a valid ${String(field ?? 'BODY')}`;
    const { data } = answerable.safeParse(json);
    const owed = data && { sender: data.HEADER.SENDER_IP, id: data.BODY.MSG_ID };
    return { type: 'junk', rule, ...(owed && { owed }) };
  }
}

/** A connection carries one message. */
export const codec: Codec<Message, Packet> = {
  decode: (chunk$) =>
    defer(() =>
      chunk$.pipe(frames({ measure: objectEnd(), limitBytes: MAX_MESSAGE_BYTES, parse }), take(1)),
    ),
  encode,
};

export function endsOfPost(message: Message): { source: string; destination: string } | undefined {
  if (message.type !== 'text') return undefined;
  return { source: message.sender, destination: message.destination };
}

export function describe(message: Message): string {
  if (message.type === 'junk') return `junk (${message.rule})`;
  if (message.type === 'routing') {
    return `routing ${message.routes.map(({ to, distance }) => `${to}=${distance}`).join(' ')}`;
  }
  const { type, id, sender, destination, ttl } = message;
  const head = `${type} #${id} ${sender}→${destination} ttl ${ttl}`;
  if (message.type === 'text') return `${head} ${JSON.stringify(message.text)}`;
  return message.type === 'nack' ? `${head} ${ERRORS[message.code] ?? message.code}` : head;
}
