import { constants } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Host } from '../../../actors/host.js';
import type { Output } from '../output.js';
import { bytesOf, encodingIn, numberOr, option, textOr } from './arguments.js';
import { fileError, type FileSystem, type Place } from './file-system.js';

export const MAX_OPEN_FILES = 1024;

const { O_APPEND, O_CREAT, O_EXCL, O_RDWR, O_SYNC, O_TRUNC, O_WRONLY } = constants;
const FLAGS: Readonly<Record<string, number>> = {
  w: O_WRONLY | O_CREAT | O_TRUNC,
  a: O_WRONLY | O_CREAT | O_APPEND,
  '+': O_RDWR,
  x: O_EXCL,
  s: O_SYNC,
};

interface OpenFile {
  place: Place;
  readonly flags: number;
  position: number;
}

/** The calls of `node:fs`, each as its `Sync` form. Every public method is one. */
export class FileCalls {
  readonly #open = new Map<number, OpenFile>();
  readonly #host: Host;
  readonly #system: FileSystem;
  readonly #input: string;
  readonly #outputs: readonly (Output | undefined)[];

  constructor(
    host: Host,
    system: FileSystem,
    input: string | undefined,
    stdout: Output,
    stderr: Output,
  ) {
    this.#input = input ?? '';
    [this.#host, this.#system, this.#outputs] = [host, system, [undefined, stdout, stderr]];
  }

  open(path: unknown, written?: unknown): number {
    const place = this.#system.locate(path);
    const letters = [...textOr(written, 'r')];
    const flags = numberOr(
      written,
      letters.reduce((all, letter) => all | (FLAGS[letter] ?? 0), 0),
    );
    if (!(flags & O_CREAT)) this.#system.existing(place, 'open');
    else if (flags & O_EXCL && this.#system.kindOf(place))
      throw fileError('EEXIST', 'open', place.path);
    if (this.#open.size >= MAX_OPEN_FILES) throw fileError('EMFILE', 'open', place.path);
    if (flags & (O_WRONLY | O_RDWR)) this.#system.prepare(place, Boolean(flags & O_TRUNC));
    let descriptor = this.#outputs.length;
    while (this.#open.has(descriptor)) descriptor++;
    this.#open.set(descriptor, { place, flags, position: 0 });
    return descriptor;
  }

  close(descriptor: unknown): void {
    this.#file(descriptor, 'close');
    this.#open.delete(Number(descriptor));
  }

  read(descriptor: unknown, buffer: unknown, ...range: unknown[]): number {
    const file = this.#file(descriptor, 'read');
    const [part, position] = partOf(bytesOf(buffer), range);
    const count = this.#system
      .read(file.place)
      .subarray(position ?? file.position)
      .copy(part);
    if (position === undefined) file.position += count;
    return count;
  }

  write(descriptor: unknown, data: unknown, ...range: unknown[]): number {
    const [bytes, position] =
      typeof data === 'string'
        ? partOf(bytesOf(data, range[1]), [0, undefined, range[0]])
        : partOf(bytesOf(data), range);
    const output = this.#outputs[Number(descriptor)];
    if (output) output.write(bytes);
    else this.#store(this.#file(descriptor, 'write'), bytes, position);
    return bytes.length;
  }

  writev(descriptor: unknown, buffers: unknown[], position?: unknown): number {
    const bytes = Buffer.concat(buffers.map((buffer) => bytesOf(buffer)));
    return this.write(descriptor, bytes, 0, bytes.length, position);
  }

  fsync(descriptor: unknown): void {
    const { files } = this.#system;
    const { name } = this.#file(descriptor, 'fsync').place;
    if (files.sizeOf(name) !== undefined) files.sync(name);
  }

  fdatasync(descriptor: unknown): void {
    this.fsync(descriptor);
  }

  ftruncate(descriptor: unknown, size?: unknown): void {
    const { place } = this.#file(descriptor, 'ftruncate');
    this.#system.files.write(
      place.name,
      Buffer.concat([this.#system.read(place)], numberOr(size, 0)),
    );
  }

  truncate(path: unknown, size?: unknown): void {
    this.#using(path, 'r+', (descriptor) => this.ftruncate(descriptor, size));
  }

  readFile(path: unknown, options?: unknown): Buffer | string {
    const encoding = encodingIn(options);
    const bytes =
      path === 0
        ? Buffer.from(this.#input)
        : this.#using(path, option(options, 'flag'), (each) =>
            this.#system.read(this.#file(each, 'read').place),
          );
    return encoding ? bytes.toString(encoding) : bytes;
  }

  writeFile(path: unknown, data: unknown, options?: unknown): void {
    this.#put(path, data, options, 'w');
  }

  appendFile(path: unknown, data: unknown, options?: unknown): void {
    this.#put(path, data, options, 'a');
  }

  copyFile(from: unknown, to: unknown, mode?: unknown): void {
    const flag = numberOr(mode, 0) & constants.COPYFILE_EXCL ? 'wx' : 'w';
    this.writeFile(to, this.readFile(from), { flag });
  }

  /**
   * Makes a copy, and no true link. That serves the usual purpose, which is to name a file without
   * overwriting another.
   */
  link(from: unknown, to: unknown): void {
    this.writeFile(to, this.readFile(from), { flag: 'wx', flush: true });
  }

  stat(path: unknown, options?: unknown): object | undefined {
    const place = this.#system.locate(path);
    if (option(options, 'throwIfNoEntry') === false && !this.#system.kindOf(place))
      return undefined;
    const kind = this.#system.existing(place, 'stat');
    // No times are kept, so every file is as old as the run.
    const ms = this.#host.unixMs() - Math.floor(this.#host.clock.now());
    const times = ['atime', 'mtime', 'ctime', 'birthtime'].flatMap((name): [string, unknown][] => [
      [name, new Date(ms)],
      [`${name}Ms`, ms],
    ]);
    return { ...kindTests(kind), ...Object.fromEntries(times), size: this.#system.sizeOf(place) };
  }

  lstat(path: unknown, options?: unknown): object | undefined {
    return this.stat(path, options);
  }

  fstat(descriptor: unknown): object | undefined {
    return this.stat(this.#file(descriptor, 'fstat').place.path);
  }

  access(path: unknown): void {
    this.#system.existing(this.#system.locate(path), 'access');
  }

  chmod(path: unknown): void {
    this.access(path);
  }

  realpath(path: unknown): string {
    const place = this.#system.locate(path);
    this.#system.existing({ ...place, showsDisk: true }, 'realpath');
    return resolve(place.path);
  }

  mkdir(path: unknown, options?: unknown): void {
    this.#system.makeDirectory(this.#system.locate(path), Boolean(option(options, 'recursive')));
  }

  mkdtemp(prefix: unknown): string {
    const path = String(prefix) + this.#host.random.bytes(3).toString('hex');
    this.mkdir(path);
    return path;
  }

  readdir(path: unknown, options?: unknown): unknown[] {
    const place = this.#system.locate(path);
    const names = this.#system.list(place);
    if (!option(options, 'withFileTypes')) return names;
    const kindOf = (name: string): unknown =>
      this.#system.kindOf(this.#system.locate(join(place.path, name)));
    return names.map((name) => ({ name, parentPath: place.path, ...kindTests(kindOf(name)) }));
  }

  rename(oldPath: unknown, newPath: unknown): void {
    const [from, to] = [this.#system.locate(oldPath), this.#system.locate(newPath)];
    this.#system.rename(from, to);
    for (const file of this.#open.values()) if (file.place.name === from.name) file.place = to;
  }

  unlink(path: unknown): void {
    const place = this.#system.locate(path);
    if (this.#system.existing(place, 'unlink') === 'directory')
      throw fileError('EISDIR', 'unlink', place.path);
    this.#system.remove(place);
  }

  rm(path: unknown, options?: unknown): void {
    const place = this.#system.locate(path);
    if (option(options, 'force') && !this.#system.kindOf(place)) return;
    this.access(path);
    if (option(options, 'recursive')) this.#system.remove(place);
    else this.unlink(path);
  }

  rmdir(path: unknown, options?: unknown): void {
    const place = this.#system.locate(path);
    if (this.#system.list(place).length > 0 && !option(options, 'recursive'))
      throw fileError('ENOTEMPTY', 'rmdir', place.path);
    this.#system.remove(place);
  }

  #put(path: unknown, data: unknown, options: unknown, flag: string): void {
    const bytes = bytesOf(data, options);
    this.#using(path, option(options, 'flag') ?? flag, (descriptor) => {
      this.write(descriptor, bytes);
      if (option(options, 'flush')) this.fsync(descriptor);
    });
  }

  #store(file: OpenFile, bytes: Buffer, position: number | undefined): void {
    const { files } = this.#system;
    const { place, flags } = file;
    if (!(flags & (O_WRONLY | O_RDWR))) throw fileError('EBADF', 'write');
    const size = files.sizeOf(place.name);
    // It was removed while it was open.
    if (size === undefined) return;
    const at = flags & O_APPEND ? size : (position ?? file.position);
    if (at === size) {
      files.append(place.name, bytes);
    } else {
      const whole = Buffer.concat([this.#system.read(place)], Math.max(size, at + bytes.length));
      bytes.copy(whole, at);
      files.write(place.name, whole);
    }
    if (position === undefined) file.position = at + bytes.length;
    if (flags & O_SYNC) files.sync(place.name);
  }

  /** A path is opened for the while, and a descriptor is used as it is. */
  #using<T>(path: unknown, flags: unknown, use: (descriptor: number) => T): T {
    if (typeof path === 'number') return use(path);
    const descriptor = this.open(path, flags);
    try {
      return use(descriptor);
    } finally {
      this.close(descriptor);
    }
  }

  #file(descriptor: unknown, syscall: string): OpenFile {
    const file = this.#open.get(Number(descriptor));
    if (!file) throw fileError('EBADF', syscall);
    return file;
  }
}

/** From `offset, length, position`, or an object of them: a part of a buffer, and where in the file. */
function partOf(buffer: Buffer, range: readonly unknown[]): [Buffer, number | undefined] {
  const [offset, length, position] = ['offset', 'length', 'position'].map(
    (name, n) => option(range[0], name) ?? range[n],
  );
  const start = numberOr(offset, 0);
  const part = buffer.subarray(start, start + numberOr(length, Infinity));
  return [part, typeof position === 'number' && position >= 0 ? position : undefined];
}

function kindTests(kind: unknown): object {
  return {
    isFile: () => kind === 'file',
    isDirectory: () => kind === 'directory',
    isSymbolicLink: () => false,
  };
}
