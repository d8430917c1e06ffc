import * as z from 'zod';
import { store } from '../../actors/files.js';
import type { Host } from '../../actors/host.js';
import { textOfThrown } from '../../actors/thrown.js';

const VERSION = 1;
/** The file is written anew once it has grown by its own size, and by at least this. */
const MIN_GROWTH_BYTES = 1024 * 1024;

const header = z.object({ store: z.string(), version: z.int().min(1) });
const lineOf = (value: unknown): string => `${JSON.stringify(value)}\n`;

/** What is stored cannot be used. The server must not start, so that the file stays as it is. */
export class StoreError extends Error {}

export interface StoreOptions<R> {
  /** Such as `crp-accounts`. The file has this name, with `.jsonl`. */
  readonly name: string;
  readonly record: z.ZodType<R>;
  /** The fewest records that give the present state. */
  readonly snapshot: () => readonly R[];
}

/**
 * What a server keeps through a restart: a line with the format's version, and then a line of JSON
 * for each change, which is on the disk before anybody is told of it. A crash can tear only the last
 * line, which then does not count. A new file takes the place of the old in one step.
 */
export class Store<R> {
  readonly file: string;
  /** What may be appended before the file is written anew. None if it is missing or torn. */
  private spareBytes = 0;
  /** A file whose last line is cut short. It is copied before it is replaced. */
  private torn: Buffer | undefined;
  private lastLogged = '';

  constructor(
    private readonly host: Host,
    private readonly options: StoreOptions<R>,
  ) {
    this.file = `${options.name}.jsonl`;
  }

  /** The records so far, oldest first. Throws a `StoreError`. */
  load(): R[] {
    const bytes = this.read();
    if (!bytes) return [];
    const [first = '', ...lines] = bytes.toString().split('\n');
    const { store: name, version } = this.parse(header, first, 1);
    if (name !== this.options.name) this.refuse('belongs to another kind of server');
    if (version > VERSION)
      this.refuse(`has format version ${version}, and this release reads only ${VERSION}`);
    this.torn = lines.pop() === '' ? undefined : bytes;
    const records = lines.map((line, at) => this.parse(this.options.record, line, at + 2));
    if (this.torn) this.log(`${this.file} ends in a part of a line, which is left out`);
    else this.spareBytes = MIN_GROWTH_BYTES - bytes.length;
    return records;
  }

  /** Call it once the change is in the state that `snapshot` reads. */
  append(record: R): void {
    const { files } = this.host;
    if (files.isDefault) return this.log(`${this.file} is kept only with --out DIR`);
    const bytes = Buffer.from(lineOf(record));
    try {
      if (bytes.length > this.spareBytes) return this.rewrite();
      files.append(this.file, bytes);
      files.sync(this.file);
      this.spareBytes -= bytes.length;
    } catch (error) {
      this.spareBytes = 0;
      this.log(`cannot write ${this.file}, and will try at each change: ${textOfThrown(error)}`);
    }
  }

  refuse(reason: string): never {
    throw new StoreError(`${this.file} ${reason}; it was left as it is`);
  }

  private read(): Buffer | undefined {
    const { files } = this.host;
    try {
      return files.isDefault ? undefined : files.read(this.file);
    } catch (error) {
      return this.refuse(`cannot be read: ${textOfThrown(error)}`);
    }
  }

  private parse<T>(schema: z.ZodType<T>, line: string, number: number): T {
    try {
      return schema.parse(JSON.parse(line));
    } catch {
      return this.refuse(`is damaged in line ${number}`);
    }
  }

  private rewrite(): void {
    const { files } = this.host;
    const { name, snapshot } = this.options;
    const lines = [{ store: name, version: VERSION }, ...snapshot()].map(lineOf);
    const bytes = Buffer.from(lines.join(''));
    const next = `${this.file}.new`;
    if (this.torn) store(files, `${this.file}.torn`, this.torn);
    this.torn = undefined;
    files.write(next, bytes);
    files.sync(next);
    files.rename(next, this.file);
    this.spareBytes = Math.max(MIN_GROWTH_BYTES, bytes.length);
    this.lastLogged = '';
  }

  private log(text: string): void {
    if (text !== this.lastLogged) this.host.log(text);
    this.lastLogged = text;
  }
}
