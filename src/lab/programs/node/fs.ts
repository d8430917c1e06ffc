import { createReadStream, createWriteStream } from 'node:fs';
import { promisify } from 'node:util';
import { isCallback, option, type Callback } from './arguments.js';
import type { EventLoop } from './event-loop.js';
import { FileCalls } from './fs-calls.js';

const NAMES = Object.getOwnPropertyNames(FileCalls.prototype).filter(
  (name) => name !== 'constructor',
);
/** The calls whose promise gives a count and the buffer, under these names. */
const COUNTS: Readonly<Record<string, string>> = {
  read: 'bytesRead',
  write: 'bytesWritten',
  writev: 'bytesWritten',
};
const OF_A_HANDLE = {
  ...Object.fromEntries(
    ['read', 'write', 'writev', 'readFile', 'writeFile', 'appendFile', 'close'].map((name) => [
      name,
      name,
    ]),
  ),
  sync: 'fsync',
  datasync: 'fdatasync',
  stat: 'fstat',
  truncate: 'ftruncate',
};

/** The form with a callback, of a function that answers at once. */
export function deferred(loop: EventLoop, event: string, work: Callback): Callback {
  return (...given) => {
    const callback = given.findLast(isCallback);
    loop.complete(event, () => {
      let result: unknown;
      try {
        result = work(...given.filter((each) => each !== callback));
      } catch (error) {
        if (!callback) throw error;
        return void callback(error);
      }
      callback?.(null, result);
    });
  };
}

/** `node:fs` and `node:fs/promises`. */
export function fsModule(loop: EventLoop, calls: FileCalls): { promises: object } {
  const call = (name: string, given: unknown[]): unknown => {
    if (loop.isOver) throw new Error('the program has ended');
    const method: unknown = Reflect.get(calls, name);
    return isCallback(method) && method.apply(calls, given);
  };
  const promised =
    (name: string) =>
    async (...given: unknown[]): Promise<unknown> => {
      await new Promise<void>((resolve) => loop.complete(name, resolve));
      const result = call(
        name,
        given.map((each) => option(each, 'fd') ?? each),
      );
      const count = COUNTS[name];
      return count ? { [count]: result, buffer: given[1] } : result;
    };
  const withCallback = (name: string): Callback => {
    const plain = deferred(loop, name, (...given) => call(name, given));
    const counting: Callback = (...given) => {
      const callback = given.findLast(isCallback);
      const reply: Callback = (error, count) => callback?.(error, count, given[1]);
      return plain(...given.filter((each) => each !== callback), reply);
    };
    return Object.assign(COUNTS[name] ? counting : plain, { [promisify.custom]: promised(name) });
  };
  const each = <T>(names: Record<string, string>, make: (name: string) => T): Record<string, T> =>
    Object.fromEntries(Object.entries(names).map(([key, name]) => [key, make(name)]));
  const suffixed = (suffix: string): Record<string, string> =>
    Object.fromEntries(NAMES.map((name) => [name + suffix, name]));

  const callbacks = each(suffixed(''), withCallback);
  // Node's own streams work on any `fs` that they are given.
  const streaming =
    (create: CallableFunction) =>
    (path: unknown, options?: unknown): unknown => {
      const given = typeof options === 'object' ? options : { encoding: options };
      return Reflect.apply(create, undefined, [path, { ...given, fs: callbacks }]);
    };
  const streams = {
    createReadStream: streaming(createReadStream),
    createWriteStream: streaming(createWriteStream),
  };
  const exists = (path: unknown): boolean => {
    try {
      return call('access', [path]) === undefined;
    } catch {
      return false;
    }
  };
  const open = async (...given: unknown[]): Promise<object> => {
    const fd = await promised('open')(...given);
    return {
      fd,
      ...each(OF_A_HANDLE, (name) => promised(name).bind(undefined, fd)),
      createReadStream: (options?: object) => streams.createReadStream('', { ...options, fd }),
      createWriteStream: (options?: object) => streams.createWriteStream('', { ...options, fd }),
    };
  };
  const plain = {
    ...callbacks,
    ...each(
      suffixed('Sync'),
      (name): Callback =>
        (...given) =>
          call(name, given),
    ),
    ...streams,
    existsSync: exists,
    exists: (path: unknown, callback: Callback) =>
      loop.complete('access', () => callback(exists(path))),
  };
  return { ...plain, promises: { ...each(suffixed(''), promised), open } };
}
