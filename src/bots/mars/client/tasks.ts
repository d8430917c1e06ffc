import { line, type Reply, type Uplink } from '../../../worlds/mars/codec.js';
import { checksumOf, sumOf } from '../../../worlds/mars/rules.js';

/** Something for a rover to send, and the reply that it has then earned. */
export interface Task {
  readonly type: 'name' | 'password' | 'info' | 'photo' | 'babble' | 'stall';
  readonly messages: readonly Uplink[];
  readonly earns: Reply;
}

/** A photo goes in pieces, so that its progress can be watched. */
const PIECES = 16;
const MAX_PIECE_BYTES = 64 * 1024;

export function login(name: string, password?: string): Task[] {
  const right = String(sumOf(Buffer.from(name)));
  const earns = name.startsWith('Robot') && (password ?? right) === right ? 'ok' : 'loginFailed';
  return [
    { type: 'name', messages: [line('name', name)], earns: 'askPassword' },
    { type: 'password', messages: [line('password', password ?? right)], earns },
  ];
}

export function info(text: string): Task {
  return { type: 'info', messages: [line('info', text)], earns: 'ok' };
}

/** `damageAt` is a byte that changes after the checksum was taken. */
export function photo(file: Buffer, damageAt?: number): Task {
  const sent = damageAt === undefined ? file : Buffer.from(file);
  if (damageAt !== undefined) sent.writeUInt8(sent.readUInt8(damageAt) ^ 0x80, damageAt);
  const size = Math.min(MAX_PIECE_BYTES, Math.ceil(file.length / PIECES));
  const messages: Uplink[] = [{ type: 'foto', length: file.length }];
  for (let at = 0; at < sent.length; at += size) {
    messages.push({ type: 'data', bytes: sent.subarray(at, at + size) });
  }
  messages.push({ type: 'checksum', sum: checksumOf(file) });
  return { type: 'photo', messages, earns: damageAt === undefined ? 'ok' : 'badChecksum' };
}

/** Half of another task, and then nothing. */
export function stall({ messages }: Task): Task {
  const half = messages.slice(0, Math.ceil(messages.length / 2));
  return { type: 'stall', messages: half, earns: 'timeout' };
}

/** Latin-1 text whose last byte breaks the syntax. It is sent a byte at a time. */
export function babble(text: string): Task {
  const messages = Array.from(text, (byte) => ({ type: 'garbled' as const, text: byte }));
  return { type: 'babble', messages, earns: 'syntaxError' };
}
