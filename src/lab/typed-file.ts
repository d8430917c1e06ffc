import { existsSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { reasonOf } from '../net/sockets/reasons.js';
import type { BinaryFile } from '../worlds/settings.js';
import { InputError } from './input-error.js';
import { withHome } from './inputs.js';
import { MAX_BINARY_FILE_BYTES } from './scenario/settings.js';
import { readBytes } from './scenario/text-file.js';

/** As a shell would read it: a terminal quotes or escapes the path of a file that is dropped on it. */
function unquoted(typed: string): string {
  return typed.replace(
    /'([^']*)'|"([^"]*)"|\\(.)/g,
    (_, single?: string, double?: string, escaped?: string) => single ?? double ?? escaped ?? '',
  );
}

/** The file at a path that a person typed at a console, or the reason why it cannot be sent. */
export function readTypedFile(typed: string): BinaryFile | string {
  const path = withHome(existsSync(withHome(typed)) ? typed : unquoted(typed));
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) return `cannot send ${path}: it is a folder`;
    // To open a pipe is to wait for its writer, and the whole program would wait too.
    if (!stats.isFile()) return `cannot send ${path}: it is a pipe or a device, and no file`;
    // A bare `-` would be read as the standard input.
    const bytes = readBytes(path === '-' ? './-' : path, MAX_BINARY_FILE_BYTES);
    return { name: basename(path), bytes };
  } catch (error) {
    return error instanceof InputError ? error.message : `cannot read ${path}: ${reasonOf(error)}`;
  }
}
