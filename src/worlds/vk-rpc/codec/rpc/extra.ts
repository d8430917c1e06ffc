// The two Extra structures. Their fields have no lengths, so each must be known to be passed over.
import { hasBit, TlError, Writer, type Reader } from '../tl.js';
import type { Request, RequestExtra, ResultExtra } from './messages.js';

export const REQUEST_SIZES_BIT = 3;
export const NO_RESULT_BIT = 7;
const TIMEOUT_BIT = 23;
const PREPARE_REQUEST = 0xc8d71b66;
const COMMIT_REQUEST = 0x6836b983;

type Field = (reader: Reader) => unknown;
/** Each field with the bit that says it is there, in the order of the wire. */
type Layout = readonly (readonly [bit: number, Field])[];

const int: Field = (reader) => reader.skip(4);
const long: Field = (reader) => reader.skip(8);
const string: Field = (reader) => reader.string();
const all =
  (...fields: Field[]): Field =>
  (reader) =>
    fields.forEach((field) => field(reader));
const vector =
  (item: Field): Field =>
  (reader) =>
    reader.vector(() => void item(reader));

const persistentQuery: Field = (reader) => {
  const tag = reader.nat();
  if (tag !== PREPARE_REQUEST && tag !== COMMIT_REQUEST) throw new TlError('an unknown query type');
  reader.skip(tag === PREPARE_REQUEST ? 16 : 32);
};

const traceContext: Field = (reader) => {
  const flags = reader.nat();
  reader.skip(hasBit(flags, 2) ? 24 : 16);
  if (hasBit(flags, 3)) reader.string();
};

const BEFORE_TIMEOUT: Layout = [
  [9, long],
  [15, vector(all(string, long))],
  [16, long],
  [18, vector(string)],
  [19, vector(long)],
  [20, string],
  [21, long],
];
const AFTER_TIMEOUT: Layout = [
  [25, int],
  [26, long],
  [28, persistentQuery],
  [29, traceContext],
  [30, string],
];
const RESULT: Layout = [
  [0, long],
  [1, long],
  [2, all(int, int, int)],
  [REQUEST_SIZES_BIT, all(int, int)],
  [4, int],
  [5, int],
  [6, vector(all(string, string))],
  [14, vector(all(string, long))],
  [27, all(long, long)],
];

function fieldsOf(reader: Reader, flags: number, layout: Layout): Buffer {
  const start = reader.at;
  for (const [bit, field] of layout) if (hasBit(flags, bit)) field(reader);
  return reader.bytes.subarray(start, reader.at);
}

export function readRequestExtra(reader: Reader): Pick<Request, 'timeoutMs' | 'extra'> {
  const allFlags = reader.nat();
  const flags = allFlags & ~(1 << TIMEOUT_BIT);
  const timeout = (): number | undefined =>
    (hasBit(allFlags, TIMEOUT_BIT) && reader.nat()) || undefined;
  if (flags === 0) return { timeoutMs: timeout() };
  const beforeTimeout = fieldsOf(reader, flags, BEFORE_TIMEOUT);
  const timeoutMs = timeout();
  const afterTimeout = fieldsOf(reader, flags, AFTER_TIMEOUT);
  return { timeoutMs, extra: { flags, beforeTimeout, afterTimeout } };
}

export function writeRequestExtra(writer: Writer, { timeoutMs, extra }: Request): void {
  writer.nat((extra?.flags ?? 0) | (timeoutMs ? 1 << TIMEOUT_BIT : 0));
  if (extra) writer.raw(extra.beforeTimeout);
  if (timeoutMs) writer.nat(timeoutMs);
  if (extra) writer.raw(extra.afterTimeout);
}

export function readResultExtra(reader: Reader): ResultExtra {
  const flags = reader.nat();
  return { flags, fields: fieldsOf(reader, flags, RESULT) };
}

export function asksFor(extra: RequestExtra | undefined, bit: number): boolean {
  return hasBit(extra?.flags ?? 0, bit);
}

export function sizesExtra(requestBytes: number, resultBytes: number): ResultExtra {
  const fields = new Writer(8).nat(requestBytes).nat(resultBytes).bytes();
  return { flags: 1 << REQUEST_SIZES_BIT, fields };
}
