// Sections 3.3 and 3.5 of the spec.
import { crc32 } from 'node:zlib';
import { dotted, type Advert } from '../../engines/mesh/invariants/spec.js';

export const [TEXT, ROUTING_INFORMATION, ACKNOWLEDGE, NOT_ACKNOWLEDGE] = [0, 1, 2, 3];
export const MAX_CHARACTERS = 256;
const [U8, U16, U32] = [0xff, 0xffff, 0xffff_ffff];
/** A string, even one that is not finished, or a brace. */
const TOKENS = /"(?:[^"\\]|\\.)*(?:"|\\?$)|[{}]/gs;

export interface Message {
  readonly type: number;
  readonly ttl: number;
  readonly size: number;
  readonly sender: string;
  readonly destination: string;
  readonly checksum: number;
  /** Those of these four that its type has. */
  readonly id?: number;
  readonly text?: string;
  readonly code?: number;
  readonly table?: readonly Advert[];
}

/** What can be read of a message that breaks the format. */
export interface Malformed {
  readonly isMalformed: true;
  readonly isAnswer: boolean;
  readonly sender: string | undefined;
  readonly id: number | undefined;
}

/** The first JSON object in a stream, once its last brace has come. */
export function objectIn(stream: string): string | undefined {
  let depth = 0;
  for (const { 0: token, index } of stream.matchAll(TOKENS)) {
    if (token === '{') depth++;
    else if (token === '}' && --depth === 0) return stream.slice(0, index + 1);
  }
  return undefined;
}

export function isCompact(json: string): boolean {
  return !/\s/.test(json) || !/\s/.test(json.replace(TOKENS, ''));
}

function field(object: unknown, name: string): unknown {
  return typeof object === 'object' && object ? Reflect.get(object, name) : undefined;
}

/** NaN unless it is a whole number in the range. */
function numberIn(object: unknown, name: string, most: number, least = 0): number {
  const value = field(object, name);
  const fits = typeof value === 'number' && Number.isInteger(value);
  return fits && value >= least && value <= most ? value : NaN;
}

function tableIn(body: unknown): Advert[] | undefined {
  const entries = field(body, 'ROUTING_TABLE');
  if (!Array.isArray(entries)) return undefined;
  const table: Advert[] = [];
  for (const entry of entries) {
    const [to, via] = [numberIn(entry, 'DESTINATION', U32), numberIn(entry, 'GATEWAY', U32)];
    const hops = numberIn(entry, 'HOP_COUNT', Infinity, -Infinity);
    if (Number.isNaN(to + via + hops)) return undefined;
    table.push({ to: dotted(to), distance: hops < 0 ? Infinity : hops });
  }
  return table;
}

function bodyOf(type: number, body: unknown): Partial<Message> | undefined {
  if (type === ROUTING_INFORMATION) {
    const table = tableIn(body);
    return table && { table };
  }
  const [id, code] = [numberIn(body, 'MSG_ID', U8), numberIn(body, 'ERROR_CODE', U8)];
  const text = field(body, 'TEXT');
  if (Number.isNaN(id)) return undefined;
  if (type === TEXT) return typeof text === 'string' ? { id, text } : undefined;
  if (type === ACKNOWLEDGE) return { id };
  return Number.isNaN(code) ? undefined : { id, code };
}

function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function parse(json: string): Message | Malformed {
  const whole = jsonIn(json);
  const [header, body] = [field(whole, 'HEADER'), field(whole, 'BODY')];
  const type = numberIn(header, 'MSG_TYPE', NOT_ACKNOWLEDGE);
  const [ttl, size] = [numberIn(header, 'TTL', U8), numberIn(header, 'SIZE', U16)];
  const [from, to] = [numberIn(header, 'SENDER_IP', U32), numberIn(header, 'DESTINATION_IP', U32)];
  const checksum = numberIn(header, 'CHECKSUM', U32);
  const rest = !Number.isNaN(type + ttl + size + from + to + checksum) && bodyOf(type, body);
  if (rest)
    return { type, ttl, size, sender: dotted(from), destination: dotted(to), checksum, ...rest };
  const id = numberIn(body, 'MSG_ID', U8);
  return {
    isMalformed: true,
    isAnswer: type === ACKNOWLEDGE || type === NOT_ACKNOWLEDGE,
    sender: Number.isNaN(from) ? undefined : dotted(from),
    id: Number.isNaN(id) ? undefined : id,
  };
}

/** The spec leaves open whether the checksum is over the text, or over BODY, and in which form. */
export function coverOf({ id, text = '', checksum }: Message, json: string): 'body' | 'other' | '' {
  if (crc32(JSON.stringify({ MSG_ID: id, TEXT: text })) === checksum) return 'body';
  const written = objectIn(json.slice(json.indexOf('{', json.indexOf('"BODY"')))) ?? '';
  return crc32(text) === checksum || crc32(written) === checksum ? 'other' : '';
}
