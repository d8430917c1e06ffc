// Node's functions take their arguments in many orders, from callers that no compiler has checked.

import { constants } from 'node:os';

export type Callback = (...results: unknown[]) => unknown;

export function isCallback(value: unknown): value is Callback {
  return typeof value === 'function';
}

/** One option, from an argument that may be no object at all. */
export function option(options: unknown, name: string): unknown {
  return typeof options === 'object' && options ? Reflect.get(options, name) : undefined;
}

export function textOr(value: unknown, otherwise: string): string {
  return typeof value === 'string' && value !== '' ? value : otherwise;
}

export function numberOr(value: unknown, otherwise: number): number {
  return typeof value === 'number' ? value : otherwise;
}

/** From an encoding, or options that have one. */
export function encodingIn(options: unknown): BufferEncoding | undefined {
  const name = option(options, 'encoding') ?? options;
  return typeof name === 'string' && Buffer.isEncoding(name) ? name : undefined;
}

/** The caller's own memory, not a copy. */
export function bytesOf(data: unknown, encoding?: unknown): Buffer {
  if (typeof data === 'string') return Buffer.from(data, encodingIn(encoding));
  if (ArrayBuffer.isView(data)) return Buffer.from(data.buffer, data.byteOffset, data.byteLength);
  const message = `The data must be a string, a Buffer, a TypedArray or a DataView, not ${typeof data}`;
  throw coded(new TypeError(message), 'ERR_INVALID_ARG_TYPE');
}

export function portOf(value: unknown): number {
  const port = Number(value);
  if (Number.isInteger(port) && port >= 0 && port < 65_536) return port;
  const message = `Port should be >= 0 and < 65536. Received ${String(value)}.`;
  throw coded(new RangeError(message), 'ERR_SOCKET_BAD_PORT');
}

export function coded(error: Error, code: string, fields?: object): Error {
  return Object.assign(error, { code }, fields);
}

/** An error as Node makes it from a system call's. */
export function systemError(
  code: keyof typeof constants.errno,
  syscall: string,
  message = `${syscall} ${code}`,
  fields?: object,
): Error {
  return coded(new Error(message), code, { errno: -constants.errno[code], syscall, ...fields });
}
