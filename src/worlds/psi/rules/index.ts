import type { Point } from '../../scene.js';
import { TERMINATOR } from '../codec.js';

export const TIMEOUT_MS = 1000;
export const RECHARGING_MS = 5000;
/** A robot survives this many bumps. */
export const MAX_BUMPS = 20;
export const TARGET: Point = { x: 0, y: 0 };

export interface KeyPair {
  readonly server: number;
  readonly client: number;
}

export const KEYS: readonly KeyPair[] = [
  { server: 23019, client: 32037 },
  { server: 32037, client: 29295 },
  { server: 18789, client: 13603 },
  { server: 16443, client: 29533 },
  { server: 18189, client: 21952 },
];

/** The code by which one side proves that it has its key. */
export function confirmationCode(name: string, key: number): number {
  let sum = 0;
  for (let i = 0; i < name.length; i++) sum += name.charCodeAt(i);
  return (sum * 1000 + key) % 65_536;
}

/** Both codes for a name and a key id, if there is such a key. */
export function codesFor(name: string, keyId: number): KeyPair | undefined {
  const keys = KEYS[keyId];
  return (
    keys && {
      server: confirmationCode(name, keys.server),
      client: confirmationCode(name, keys.client),
    }
  );
}

export function isInteger(text: string): boolean {
  return /^-?\d+$/.test(text);
}

export function parsePosition(text: string): Point | undefined {
  const match = /^OK (-?\d+) (-?\d+)$/.exec(text);
  // Adding 0 turns -0 into 0.
  return match ? { x: Number(match[1]) + 0, y: Number(match[2]) + 0 } : undefined;
}

/** Whether unterminated bytes are too long to become any message that is allowed now. */
export function isHopeless(held: string, maxText: number): boolean {
  const textLength = held.endsWith('\x07') ? held.length - 1 : held.length;
  const couldBe = (text: string): boolean => (text + TERMINATOR).startsWith(held);
  return textLength > maxText && !couldBe('RECHARGING') && !couldBe('FULL POWER');
}

/** Obstacles never touch, not even at a corner. */
export function touches(a: Point, b: Point): boolean {
  return Math.abs(a.x - b.x) <= 1 && Math.abs(a.y - b.y) <= 1;
}
