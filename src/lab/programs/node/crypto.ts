import * as crypto from 'node:crypto';
import { Transform } from 'node:stream';
import * as zlib from 'node:zlib';
import { bytesOf, isCallback, numberOr, option, type Callback } from './arguments.js';
import type { EventLoop } from './event-loop.js';
import { deferred } from './fs.js';
import { refusing } from './unsupported.js';

// Node does these two modules' slow work on other threads, in real time. Here it is done at once.

const DERIVING = ['pbkdf2', 'scrypt', 'hkdf', 'checkPrime'];
/** These draw on OpenSSL's own generator, which no seed reaches. */
const UNSEEDED = /^(generate|create(ECDH|DiffieHellman)|getDiffieHellman)/;
const FORMATS = [
  'Deflate',
  'Inflate',
  'DeflateRaw',
  'InflateRaw',
  'Gzip',
  'Gunzip',
  'Unzip',
  'BrotliCompress',
  'BrotliDecompress',
];

function syncForm(module: object, name: string): Callback {
  const work: unknown = Reflect.get(module, `${name}Sync`);
  return (...given) => isCallback(work) && work(...given);
}

/** `node:crypto`, with seeded randomness. */
export function cryptoModule(loop: EventLoop): { webcrypto: object } {
  const { secrets } = loop.host;
  const eitherWay =
    (work: Callback): Callback =>
    (...given) =>
      (given.some(isCallback) ? deferred(loop, 'crypto', work) : work)(...given);
  const fill: Callback = (target, offset, size) => {
    const bytes = bytesOf(target instanceof ArrayBuffer ? new Uint8Array(target) : target);
    const unit = numberOr(option(target, 'BYTES_PER_ELEMENT'), 1);
    const part = bytes
      .subarray(unit * numberOr(offset, 0))
      .subarray(0, unit * numberOr(size, Infinity));
    secrets.bytes(part.length).copy(part);
    return target;
  };
  const randomInt: Callback = (...limits) => {
    const [min = 0, max = 0] = (limits.length > 1 ? limits : [0, ...limits]).map(Number);
    if (!(max > min)) throw new RangeError('The value of "max" must be greater than "min"');
    return min + (secrets.bytes(6).readUIntBE(0, 6) % (max - min));
  };
  const randomUUID = (): string =>
    secrets
      .bytes(16)
      .toString('hex')
      .replace(/(.{8})(.{4}).(.{3}).(.{3})/, '$1-$2-4$3-a$4-');
  const subtle = new Proxy({}, { get: () => () => loop.owner.refuse('crypto.subtle') });
  const webcrypto = { getRandomValues: fill, randomUUID, subtle };
  const own = {
    ...refusing(loop, 'crypto', crypto, (name) => UNSEEDED.test(name)),
    ...Object.fromEntries(
      DERIVING.map((name) => [name, deferred(loop, name, syncForm(crypto, name))]),
    ),
    ...webcrypto,
    randomBytes: eitherWay((size) => secrets.bytes(Number(size))),
    randomInt: eitherWay(randomInt),
    randomFillSync: fill,
    randomFill: deferred(loop, 'crypto', fill),
  };
  return { ...own, webcrypto };
}

/** `node:zlib`. A stream gives all its output when its input has ended. */
export function zlibModule(loop: EventLoop): object {
  const forms = FORMATS.flatMap((format): [string, unknown][] => {
    const name = format.replace(/^./, (letter) => letter.toLowerCase());
    const convert = deferred(loop, name, syncForm(zlib, name));
    const stream = (options: unknown): Transform => {
      const chunks: Buffer[] = [];
      const whole = new Transform({
        transform: (chunk: Buffer, _, done) => done(void chunks.push(chunk)),
        flush: (done) => void convert(Buffer.concat(chunks), options, done),
      });
      return Object.assign(whole, { flush: () => loop.owner.refuse('the flush of a zlib stream') });
    };
    return [
      [name, convert],
      [`create${format}`, stream],
    ];
  });
  return {
    ...refusing(loop, 'zlib', zlib, (name) => FORMATS.includes(name)),
    ...Object.fromEntries(forms),
  };
}
