/** How long a connection may last. */
export const DEADLINE_MS = 45_000;
const NAME_PREFIX = 'Robot';
/** How much of a name is kept, for the log. */
const KEPT_NAME_BYTES = 32;

export function sumOf(bytes: Uint8Array): number {
  let sum = 0;
  // Indexing is several times faster than an iterator, and every byte of a photo comes by here.
  for (let at = 0; at < bytes.length; at++) sum += bytes[at] ?? 0;
  return sum;
}

export function checksumOf(bytes: Uint8Array, before = 0): number {
  return (before + sumOf(bytes)) % 2 ** 32;
}

/** All that need be remembered of a name and a password, however long they are. */
export interface Credentials {
  /** The start of the name, in Latin-1. */
  readonly name: string;
  readonly sum: number;
  /** NaN once it has held anything but digits. */
  readonly password: number;
}

export const NO_CREDENTIALS: Credentials = { name: '', sum: 0, password: 0 };

export function withName(before: Credentials, more: Buffer): Credentials {
  const name = before.name + more.toString('latin1', 0, KEPT_NAME_BYTES - before.name.length);
  return { ...before, name, sum: before.sum + sumOf(more) };
}

export function withPassword(before: Credentials, more: Buffer): Credentials {
  const text = more.toString('latin1');
  if (/\D/.test(text)) return { ...before, password: NaN };
  const shifted = before.password === 0 ? 0 : before.password * 10 ** text.length;
  return { ...before, password: shifted + Number(text) };
}

export function admits({ name, sum, password }: Credentials): boolean {
  return name.startsWith(NAME_PREFIX) && password === sum;
}
