import { statSync, type Stats } from 'node:fs';
import { homedir } from 'node:os';
import { InputError } from './input-error.js';

/** The files that this process has read or was told to, by device and inode, so that links count too. */
const inputs = new Set<string>();

export function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export function isFile(path: string): boolean {
  return statsOf(path)?.isFile() ?? false;
}

function identityOf(path: string): string | undefined {
  const stats = statsOf(path);
  return stats?.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
}

export function noteInput(path: string): void {
  const identity = identityOf(path);
  if (identity) inputs.add(identity);
}

export function assertNoInput(output: string): void {
  if (output === '-')
    throw new InputError('stdout is for the result; name a file to write, or /dev/stdout');
  if (inputs.has(identityOf(output) ?? ''))
    throw new InputError(`${output} is an input of this command; name another file to write`);
}

export function withHome(path: string): string {
  return path.replace(/^~(?=\/|$)/, homedir);
}
