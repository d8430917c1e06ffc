import { AsyncResource } from 'node:async_hooks';
import { Console } from 'node:console';
import { createRequire, isBuiltin } from 'node:module';
import * as os from 'node:os';
import * as readline from 'node:readline';
import * as readlinePromises from 'node:readline/promises';
import * as util from 'node:util';
import { timerPromises } from '../timer-promises.js';
import { timersOn } from '../timers.js';
import { coded, option } from './arguments.js';
import { cryptoModule, zlibModule } from './crypto.js';
import { dgramModule } from './dgram.js';
import { dnsModule } from './dns.js';
import type { FileCalls } from './fs-calls.js';
import { fsModule } from './fs.js';
import { netModule } from './net.js';
import type { SimulatedProcess } from './process.js';
import type { NetworkStack } from './socket.js';
import { abortSignalOn, dateOn, performanceOn } from './time.js';
import { refusing } from './unsupported.js';

/** Node's modules that touch neither time, chance nor the system, and so are the real ones. */
const PURE =
  /^(assert|async_hooks|buffer|constants|diagnostics_channel|events|path|punycode|querystring|stream|_stream_\w+|string_decoder|sys|url|util|vm)(\/|$)/;

const REFUSED_GLOBALS = ['fetch', 'WebSocket', 'MessageChannel', 'BroadcastChannel'];

/** The globals of one simulated program, with a `require` for its own copies of Node's modules. */
export function globalsOf(
  stack: NetworkStack,
  process: SimulatedProcess,
  fileCalls: () => FileCalls,
): object {
  const { loop, resolver } = stack;
  const { host, owner } = loop;
  const modules = new Map<string, unknown>();
  const timers = timersOn({
    minimumMs: loop.minimumMs,
    reference: (holder, holds) => loop.reference(holder, holds),
    // So that an AsyncLocalStorage keeps its store across a timer.
    after: (delayMs, event, run) =>
      loop.after(delayMs, event, modules.has('async_hooks') ? AsyncResource.bind(run) : run),
  });
  const refused = (name: string) =>
    function (): never {
      return owner.refuse(name);
    };
  const performance = performanceOn(loop);
  const console = Object.assign(new Console(process.stdout, process.stderr, false), { Console });
  const withPromises = (name: string, own: { promises: object }): object => {
    const promises = {
      ...refusing(loop, `${name}.promises`, real(`${name}/promises`)),
      ...own.promises,
    };
    return { ...refusing(loop, name, real(name)), ...own, promises };
  };
  const promisesOf = (name: string) => (): unknown => option(require(name), 'promises');
  const makers: Record<string, () => unknown> = {
    net: () => ({ ...refusing(loop, 'net', real('net')), ...netModule(stack) }),
    dgram: () => dgramModule(stack),
    dns: () => withPromises('dns', dnsModule(loop, resolver)),
    'dns/promises': promisesOf('dns'),
    fs: () => withPromises('fs', fsModule(loop, fileCalls())),
    'fs/promises': promisesOf('fs'),
    timers: () => ({ ...timers, promises: timerPromises(timers) }),
    'timers/promises': promisesOf('timers'),
    readline: () => ({ ...steadyLines(readline), promises: steadyLines(readlinePromises) }),
    'readline/promises': promisesOf('readline'),
    crypto: () => cryptoModule(loop),
    zlib: () => zlibModule(loop),
    process: () => process,
    console: () => console,
    perf_hooks: () => ({ ...refusing(loop, 'perf_hooks', real('perf_hooks')), performance }),
    tty: () => ({ ...refusing(loop, 'tty', real('tty')), isatty: () => false }),
    worker_threads: () => ({
      ...refusing(loop, 'worker_threads', real('worker_threads')),
      isMainThread: true,
      threadId: 0,
      parentPort: null,
      workerData: null,
    }),
    module: () => ({
      ...refusing(loop, 'module', real('module')),
      isBuiltin,
      createRequire: () => require,
    }),
    util: () => ({
      ...util,
      parseArgs: (config: object) => util.parseArgs({ args: process.argv.slice(2), ...config }),
    }),
    os: () => ({
      ...os,
      hostname: () => host.name,
      uptime: () => host.clock.now() / 1000,
      freemem: os.totalmem,
      loadavg: () => [0, 0, 0],
      networkInterfaces: () => ({
        eth0: [{ address: resolver.lookUp(host.name), family: 'IPv4', internal: false }],
      }),
    }),
  };
  const require = (specifier: string): unknown => {
    if (!isBuiltin(specifier)) {
      const text = `Cannot find module '${specifier}': only what is required by a fixed name is simulated`;
      throw coded(new Error(text), 'MODULE_NOT_FOUND');
    }
    const name = specifier.replace(/^node:/, '');
    const make =
      makers[name] ?? (() => (PURE.test(name) ? real(name) : refusing(loop, name, real(name))));
    if (!modules.has(name)) modules.set(name, make());
    return modules.get(name);
  };
  const random = host.random.stream('math');
  const globals = {
    __proto__: REAL_GLOBALS,
    ...timers,
    ...{ require, process, console, performance },
    Date: dateOn(loop),
    Math: { __proto__: Math, random: () => random.fraction() },
    AbortSignal: abortSignalOn(loop),
    get crypto(): unknown {
      return option(require('crypto'), 'webcrypto');
    },
    ...Object.fromEntries(REFUSED_GLOBALS.map((name) => [name, refused(name)])),
  };
  return Object.assign(globals, { globalThis: globals, global: globals });
}

/** Some of Node's globals are getters that work only on the real global object. */
const REAL_GLOBALS = new Proxy(
  {},
  {
    has: (_, name) => name in globalThis,
    get: (_, name): unknown => Reflect.get(globalThis, name),
  },
);

const requireReal = createRequire(import.meta.url);

function real(name: string): object {
  const module: unknown = requireReal(`node:${name}`);
  return Object(module) === module && module ? module : {};
}

/** Node takes CR and LF for two line ends if they are far apart, by the real clock. */
function steadyLines(module: {
  createInterface(options: readline.ReadLineOptions): unknown;
}): object {
  const createInterface = (
    first: readline.ReadLineOptions | NodeJS.ReadableStream,
    output?: NodeJS.WritableStream,
  ): unknown =>
    module.createInterface({
      ...('input' in first ? first : { input: first, output }),
      crlfDelay: Infinity,
    });
  return { ...module, createInterface };
}
