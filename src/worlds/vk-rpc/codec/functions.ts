// The service of this world, in TL. Each tag is the CRC-32 of its line, as is TL's custom.
//
//   lab.entry key:string value:string version:int = lab.Entry
//   lab.echo text:string = String
//   lab.sleep time_ms:int = Bool
//   lab.set key:string value:string = lab.Entry
//   lab.get key:string = lab.Entry
//   lab.wait key:string version:int = lab.Entry
import { attempt, Reader, Writer } from './tl.js';

export const FUNCTION = {
  echo: 0x2cfd7b05,
  sleep: 0x3c426a39,
  set: 0xb6624df4,
  get: 0x43c67769,
  wait: 0x3534d51f,
} as const;

const STRING = 0xb5286e24;
const BOOL_TRUE = 0x997275b5;
const ENTRY = 0x12358ed2;

/** Keys and values are bytes, held as Latin-1. */
export type Invocation =
  | { readonly name: 'echo'; readonly text: Buffer }
  | { readonly name: 'sleep'; readonly ms: number }
  | { readonly name: 'set'; readonly key: string; readonly value: string }
  | { readonly name: 'get'; readonly key: string }
  /** Answers once the key's version is another than this. */
  | { readonly name: 'wait'; readonly key: string; readonly version: number };

/** A key that was never set has version 0. */
export interface StoreEntry {
  readonly key: string;
  readonly value: string;
  readonly version: number;
}

export type Value = Buffer | true | StoreEntry;

const bytesOf = (text: string): Buffer => Buffer.from(text, 'latin1');
const textFrom = (reader: Reader): string => reader.string().toString('latin1');

export function encodeInvocation(call: Invocation): Buffer {
  const writer = new Writer(64).nat(FUNCTION[call.name]);
  if (call.name === 'echo') writer.string(call.text);
  else if (call.name === 'sleep') writer.nat(call.ms);
  else writer.string(bytesOf(call.key));
  if (call.name === 'set') writer.string(bytesOf(call.value));
  if (call.name === 'wait') writer.nat(call.version);
  return writer.bytes();
}

export function decodeInvocation(body: Buffer): Invocation | 'unknown' | 'malformed' {
  const reader = new Reader(body);
  const call = attempt(
    () => readInvocation(reader),
    () => undefined,
  );
  return call === 'unknown' || (call && reader.left === 0) ? call : 'malformed';
}

function readInvocation(reader: Reader): Invocation | 'unknown' {
  switch (reader.nat()) {
    case FUNCTION.echo:
      return { name: 'echo', text: reader.string() };
    case FUNCTION.sleep:
      return { name: 'sleep', ms: reader.nat() };
    case FUNCTION.set:
      return { name: 'set', key: textFrom(reader), value: textFrom(reader) };
    case FUNCTION.get:
      return { name: 'get', key: textFrom(reader) };
    case FUNCTION.wait:
      return { name: 'wait', key: textFrom(reader), version: reader.nat() };
    default:
      return 'unknown';
  }
}

export function functionOf(body: Buffer): number {
  return new Reader(body).peek() ?? 0;
}

export function encodeValue(value: Value): Buffer {
  const writer = new Writer(64);
  if (value === true) return writer.nat(BOOL_TRUE).bytes();
  if (Buffer.isBuffer(value)) return writer.nat(STRING).string(value).bytes();
  writer.nat(ENTRY).string(bytesOf(value.key)).string(bytesOf(value.value));
  return writer.nat(value.version).bytes();
}

export function decodeValue(body: Buffer): Value | undefined {
  const reader = new Reader(body);
  const read = (): Value | undefined => {
    const tag = reader.nat();
    if (tag === STRING) return reader.string();
    if (tag !== ENTRY) return tag === BOOL_TRUE || undefined;
    return { key: textFrom(reader), value: textFrom(reader), version: reader.nat() };
  };
  return attempt(read, () => undefined);
}

export function decodeEntry(body: Buffer): StoreEntry | undefined {
  const value = decodeValue(body);
  return value === true || Buffer.isBuffer(value) ? undefined : value;
}

/** Whether a result can be the answer to this call, and not to some other. */
export function fits(call: Invocation, body: Buffer): boolean {
  if (call.name === 'sleep') return decodeValue(body) === true;
  if (call.name === 'echo') {
    const text = decodeValue(body);
    return Buffer.isBuffer(text) && text.equals(call.text);
  }
  const entry = decodeEntry(body);
  return entry?.key === call.key && (call.name !== 'set' || entry.value === call.value);
}
