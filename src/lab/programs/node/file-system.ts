import { readdirSync, readFileSync, statSync, type Stats } from 'node:fs';
import { isAbsolute, posix, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { getSystemErrorMap } from 'node:util';
import type { Folder } from '../../../actors/files.js';
import { systemError } from './arguments.js';

type Code = Parameters<typeof systemError>[0];

export function fileError(code: Code, syscall: string, path?: string): Error {
  const reason = [...getSystemErrorMap().values()].find(([name]) => name === code)?.[1];
  const text = `${code}: ${reason}, ${syscall}${path === undefined ? '' : ` '${path}'`}`;
  return systemError(code, syscall, text, { path });
}

/** A path as the program wrote it, and its name in the host's folder. */
export interface Place {
  readonly path: string;
  readonly name: string;
  /** Whether the real disk shows through, for reading. */
  readonly showsDisk: boolean;
}

const NOTHING = Buffer.alloc(0);

/**
 * Paths and directories on a host's flat folder, which stands for the working directory and starts
 * empty. A directory is an empty file whose name ends in a slash. Nothing is ever written to the disk.
 */
export class FileSystem {
  /** Files of the real disk that the program has removed, or thinks it has. */
  private readonly hidden = new Set<string>();

  /** `words` are the program's arguments, which may name real files. */
  constructor(
    readonly files: Folder,
    private readonly words: readonly string[],
  ) {}

  locate(given: unknown): Place {
    if (typeof given !== 'string' && !(given instanceof URL) && !Buffer.isBuffer(given))
      throw new TypeError(`The "path" argument must be of type string, not ${typeof given}`);
    const path = given instanceof URL ? fileURLToPath(given) : given.toString();
    const name = relative('.', path).replaceAll('\\', '/');
    const isNamed = this.words.some((word) => word === path || word.endsWith(`=${path}`));
    return { path, name, showsDisk: (isAbsolute(path) || isNamed) && !this.hidden.has(name) };
  }

  kindOf(place: Place): 'file' | 'directory' | undefined {
    if (this.files.sizeOf(place.name) !== undefined) return 'file';
    if (place.name === '' || this.files.sizeOf(`${place.name}/`) !== undefined) return 'directory';
    const stats = onDisk(place);
    return stats?.isDirectory() ? 'directory' : stats?.isFile() ? 'file' : undefined;
  }

  existing(place: Place, syscall: string): 'file' | 'directory' {
    const kind = this.kindOf(place);
    if (!kind) throw fileError('ENOENT', syscall, place.path);
    return kind;
  }

  sizeOf(place: Place): number {
    return this.files.sizeOf(place.name) ?? onDisk(place)?.size ?? 0;
  }

  read(place: Place): Buffer {
    if (this.existing(place, 'open') === 'directory') throw fileError('EISDIR', 'read');
    return this.files.read(place.name) ?? readFileSync(place.path);
  }

  /** Makes sure that the file is in the folder, where it can be changed. */
  prepare(place: Place, isEmptied: boolean): void {
    const kind = this.kindOf(place);
    if (kind === 'directory') throw fileError('EISDIR', 'open', place.path);
    this.assertParent(place, 'open');
    if (isEmptied || !kind) this.files.write(place.name, NOTHING);
    else if (this.files.sizeOf(place.name) === undefined)
      this.files.write(place.name, this.read(place));
  }

  makeDirectory(place: Place, isRecursive: boolean): void {
    const kind = this.kindOf(place);
    if (kind === 'directory' && isRecursive) return;
    if (kind) throw fileError('EEXIST', 'mkdir', place.path);
    if (isRecursive) this.makeDirectory(this.locate(posix.dirname(place.path)), true);
    this.assertParent(place, 'mkdir');
    this.files.write(`${place.name}/`, NOTHING);
    this.files.sync(`${place.name}/`);
  }

  list(place: Place): string[] {
    if (this.existing(place, 'scandir') === 'file')
      throw fileError('ENOTDIR', 'scandir', place.path);
    const prefix = place.name && `${place.name}/`;
    const own = this.under(prefix).map((name) => name.slice(prefix.length).split('/')[0] ?? '');
    const real = onDisk(place) ? readdirSync(place.path) : [];
    return [...new Set([...own, ...real.filter((name) => !this.hidden.has(prefix + name))])]
      .filter((name) => name !== '' && name !== '..')
      .sort();
  }

  rename(from: Place, to: Place): void {
    this.assertParent(to, 'rename');
    if (this.existing(from, 'rename') === 'file') this.prepare(from, false);
    for (const name of this.namesOf(from))
      this.files.rename(name, to.name + name.slice(from.name.length));
    this.hidden.add(from.name);
  }

  remove(place: Place): void {
    for (const name of this.namesOf(place)) this.files.remove(name);
    this.hidden.add(place.name);
  }

  private namesOf({ name }: Place): string[] {
    return this.files.sizeOf(name) === undefined ? this.under(`${name}/`) : [name];
  }

  private under(prefix: string): string[] {
    return this.files.names().filter((name) => name.startsWith(prefix));
  }

  /** A directory of the real disk will do, since the program may count on one beside it. */
  private assertParent({ path }: Place, syscall: string): void {
    if (this.kindOf(this.locate(resolve(path, '..'))) !== 'directory')
      throw fileError('ENOENT', syscall, path);
  }
}

function onDisk({ path, showsDisk }: Place): Stats | undefined {
  return showsDisk ? statSync(path, { throwIfNoEntry: false }) : undefined;
}
