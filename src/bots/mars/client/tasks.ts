import { line, type Reply, type Uplink } from '../../../worlds/mars/codec/messages.js';
import { checksumOf, sumOf } from '../../../worlds/mars/rules.js';

/** Something for a rover to send, and the reply that it has then earned. */
export interface Task {
  readonly messages: readonly Uplink[];
  readonly earns: Reply;
}

/** A photo goes in pieces, so that its progress can be watched. */
const PIECES = 16;
const MAX_PIECE_BYTES = 64 * 1024;

export function login(name: string, password?: string): Task[] {
  const right = String(sumOf(Buffer.from(name)));
  const admitted = name.startsWith('Robot') && (password ?? right) === right;
  return [
    { messages: [line('name', name)], earns: 'askPassword' },
    { messages: [line('password', password ?? right)], earns: admitted ? 'ok' : 'loginFailed' },
  ];
}

export function info(text: string): Task {
  return { messages: [line('info', text)], earns: 'ok' };
}

/** `damageAt` is a byte that changes after the checksum was taken. */
export function photo(file: Buffer, damageAt?: number): Task {
  const sent = damageAt === undefined ? file : Buffer.from(file);
  if (damageAt !== undefined) sent.writeUInt8(sent.readUInt8(damageAt) ^ 0x80, damageAt);
  const size = Math.min(MAX_PIECE_BYTES, Math.ceil(file.length / PIECES));
  const pieces = Array.from({ length: Math.ceil(file.length / size) }, (_, n) => ({
    type: 'data' as const,
    bytes: sent.subarray(n * size, (n + 1) * size),
  }));
  return {
    messages: [
      { type: 'foto', length: file.length },
      ...pieces,
      { type: 'checksum', sum: checksumOf(file) },
    ],
    earns: damageAt === undefined ? 'ok' : 'badChecksum',
  };
}

/** Latin-1 text whose last byte breaks the syntax. It is sent a byte at a time. */
export function babble(text: string): Task {
  const messages = Array.from(text, (byte) => ({ type: 'garbled' as const, text: byte }));
  return { messages, earns: 'syntaxError' };
}
