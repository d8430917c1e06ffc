import { sha256Of } from '../engines/sha256.js';

/** The room, in notes, of what is sent as a file. */
export const FILE = 'file';

/** How notes name a file's content. */
export function fingerprint(size: number, sha256: string): string {
  return `${size} bytes, SHA-256 ${sha256.slice(0, 12)}`;
}

export function fingerprintOf(bytes: Buffer): string {
  return fingerprint(bytes.length, sha256Of(bytes));
}
