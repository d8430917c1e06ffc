import { EventEmitter } from 'node:events';
import { Readable, Writable } from 'node:stream';
import type { Address } from '../../../actors/network.js';
import type { Output } from '../output.js';
import { typedLines, TYPING_MS } from '../spec.js';
import { isCallback } from './arguments.js';
import type { EventLoop } from './event-loop.js';

/**
 * The properties that are taken from the real `process`, since they are the same in every run on
 * one machine.
 */
const SHARED = [
  'arch',
  'platform',
  'version',
  'versions',
  'release',
  'features',
  'config',
  'execPath',
  'title',
] as const;
/** A copy, since reading `process.env` is slow. */
const ENVIRONMENT = { ...process.env };
const REFUSED = ['chdir', 'dlopen', 'setuid', 'setgid'];

export interface ProcessInput {
  readonly argv: readonly string[];
  /** For `HOST` and `PORT`. */
  readonly address: Address;
  readonly input: string | undefined;
  readonly stdout: Output;
  readonly stderr: Output;
  readonly exit: (status?: unknown) => never;
  readonly signal: (name: string) => void;
}

export type SimulatedProcess = EventEmitter & {
  exitCode: unknown;
  readonly argv: string[];
  readonly stdout: Writable;
  readonly stderr: Writable;
};

/** The `process` of one simulated program. */
export function processOn(loop: EventLoop, input: ProcessInput): SimulatedProcess {
  const { clock } = loop.host;
  const { argv, address, exit, signal } = input;
  const startMs = clock.now();
  const nanoseconds = (): bigint => BigInt(Math.round(1e6 * clock.now()));
  const hrtime = ([seconds = 0, nanos = 0]: number[] = []): number[] => {
    const since = Number(nanoseconds()) - seconds * 1e9 - nanos;
    return [Math.floor(since / 1e9), since % 1e9];
  };
  const stream = (output: Output, fd: number): Writable => {
    const write = (chunk: Buffer, _: unknown, done: () => void): void => {
      output.write(chunk);
      done();
    };
    return Object.assign(new Writable({ write }), { fd });
  };
  const stdin = typed(loop, input.input);
  return Object.assign(new EventEmitter(), {
    ...Object.fromEntries(SHARED.map((name) => [name, process[name]])),
    ...Object.fromEntries(
      REFUSED.map((name) => [name, () => loop.owner.refuse(`process.${name}`)]),
    ),
    [Symbol.toStringTag]: 'process',
    argv: [process.execPath, ...argv],
    execArgv: [],
    env: { ...ENVIRONMENT, HOST: address.host, PORT: String(address.port) },
    pid: 1000,
    ppid: 1,
    exitCode: undefined,
    stdin: Object.assign(stdin, { fd: 0, ref: () => stdin, unref: () => stdin }),
    stdout: stream(input.stdout, 1),
    stderr: stream(input.stderr, 2),
    exit,
    abort: () => exit(134),
    kill: (_: unknown, name = 'SIGTERM') => loop.complete(name, () => signal(name)),
    cwd: () => process.cwd(),
    umask: () => 0o22,
    uptime: () => (clock.now() - startMs) / 1000,
    hrtime: Object.assign(hrtime, { bigint: nanoseconds }),
    memoryUsage: () => ({ rss: 0, heapTotal: 0, heapUsed: 0, external: 0, arrayBuffers: 0 }),
    cpuUsage: () => ({ user: 0, system: 0 }),
    emitWarning: (warning: unknown) => input.stderr.write(`Warning: ${String(warning)}\n`),
    nextTick: (callback: unknown, ...given: unknown[]) =>
      loop.nextTick(() => isCallback(callback) && callback(...given)),
  });
}

function typed(loop: EventLoop, input: string | undefined): Readable {
  const lines = typedLines(input ?? '');
  const stdin: Readable = new Readable({
    read() {
      if (input === undefined) return;
      const line = lines.shift() ?? null;
      loop.reference(stdin, true);
      loop.after(TYPING_MS[line === null ? 'end' : 'line'], 'input', () => {
        loop.reference(stdin, false);
        stdin.push(line);
      });
    },
  });
  return stdin;
}
