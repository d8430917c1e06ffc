import { readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const MAX_NAMESAKES = 99;

const codeOf = (error: unknown): unknown => error instanceof Error && 'code' in error && error.code;

/** A lock is a symbolic link to its holder's process id, since that is made in one step. */
function isAbandoned(lock: string): boolean {
  try {
    return !process.kill(Number(readlinkSync(lock)), 0);
  } catch (error) {
    return codeOf(error) === 'ESRCH';
  }
}

/** Takes the lock, unless another process holds it. */
function acquire(lock: string): boolean {
  try {
    if (isAbandoned(lock)) rmSync(lock);
    symlinkSync(String(process.pid), lock);
    process.on('exit', () => rmSync(lock, { force: true }));
    return true;
  } catch (error) {
    // Where no lock can be made at all, the name will have to do.
    return codeOf(error) !== 'EEXIST';
  }
}

/**
 * The first of `ada`, `ada2`, `ada3`… that no other process on this machine has claimed in this
 * scope. Some protocols give no way to ask whether a name is in use, short of evicting its user.
 */
export function claimName(wanted: string, scope: string): string {
  for (let n = 1; n <= MAX_NAMESAKES; n++) {
    const name = n === 1 ? wanted : `${wanted}${n}`;
    if (acquire(join(tmpdir(), `botworlds-${encodeURIComponent(scope)}-${name}.lock`))) return name;
  }
  return wanted;
}
