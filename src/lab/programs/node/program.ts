import { constants } from 'node:os';
import { basename } from 'node:path';
import type { Host } from '../../../actors/host.js';
import { serverOf } from '../../../worlds/config.js';
import type { Controls, Program, ProgramConfig } from '../../../worlds/world.js';
import { InputError } from '../../input-error.js';
import type { Origin } from '../../run/uncaught.js';
import { locationOf } from '../location.js';
import { Output, reportExit } from '../output.js';
import { filledIn, START_MS, type Casting } from '../spec.js';
import { Taps } from '../taps.js';
import { numberOr, option } from './arguments.js';
import { bundle, type Bundle } from './bundle.js';
import { Resolver } from './dns.js';
import { EventLoop, type LoopOwner } from './event-loop.js';
import { FileSystem } from './file-system.js';
import { FileCalls } from './fs-calls.js';
import { globalsOf } from './modules.js';
import { processOn, type SimulatedProcess } from './process.js';

/** Node's status for a program whose top-level `await` can never settle. */
const UNSETTLED = 13;

interface Source extends Casting {
  readonly file: string;
  readonly words: readonly string[];
  readonly code: Bundle;
}

/** A Node program that runs unchanged on a simulated host. */
export async function nodeProgram(
  file: string,
  words: readonly string[],
  casting: Casting,
): Promise<Program> {
  const source = { ...casting, file, words, code: await bundle(file) };
  return { runtime: 'node', start: (host, config) => new NodeProgram(source, host, config) };
}

/** One life of the program, from its first line to its exit. */
class NodeProgram implements Controls, LoopOwner {
  private readonly loop: EventLoop;
  private readonly taps: Taps;
  private readonly resolver: Resolver;
  private readonly stdout: Output;
  private readonly stderr: Output;
  private readonly process: SimulatedProcess;
  private isEvaluated = false;
  private isExiting = false;
  private isStopping = false;

  constructor(
    private readonly source: Source,
    private readonly host: Host,
    private readonly config: ProgramConfig,
  ) {
    const { file, side, input, code } = source;
    const address = side === 'server' ? config.address : serverOf(config);
    const words = source.words.map((word) => filledIn(word, address));
    const loop = (this.loop = new EventLoop(host, basename(file), this));
    const taps = (this.taps = new Taps(host, source, config));
    const resolver = (this.resolver = new Resolver(config));
    const log = (line: string): void => host.log(line);
    const [stdout, stderr] = ([this.stdout, this.stderr] = [new Output(log), new Output(log)]);
    this.process = processOn(loop, {
      ...{ argv: [code.path, ...words], address, input, stdout, stderr },
      exit: (status) => {
        this.exit(status);
        // The program may catch this, but its host is dead by then.
        throw new Error('the program has exited');
      },
      signal: (name) => this.signal(name),
    });
    const globals = globalsOf(
      { loop, taps, resolver },
      this.process,
      () => new FileCalls(host, new FileSystem(host.files, words), input, stdout, stderr),
    );
    // A step of its own, so that the run knows the program before it can exit.
    loop.complete('start', () => {
      code.run(globals).then(
        () => (this.isEvaluated = true),
        (error: unknown) => this.threw(error),
      );
    });
    if (side === 'server')
      host.clock.after(START_MS, () => this.expectListening(`within ${START_MS / 1000} s`));
  }

  threw(error: unknown): void {
    this.uncaught(error, 'uncaughtException');
  }

  uncaught(error: unknown, origin: Origin): void {
    if (this.loop.isOver) return;
    try {
      if (origin === 'unhandledRejection' && this.process.emit(origin, error)) return;
      if (this.process.emit('uncaughtException', error, origin)) return;
      this.fail(error);
    } catch (another) {
      this.fail(another);
    }
  }

  emptied(): void {
    const exit = (): void => this.exit(this.process.exitCode ?? (this.isEvaluated ? 0 : UNSETTLED));
    if (this.process.emit('beforeExit', this.process.exitCode ?? 0)) this.loop.whenEmpty(exit);
    else exit();
  }

  refuse(what: string): never {
    const location = locationOf(new Error()) ?? this.source.file;
    const error = new InputError(
      `${location} uses ${what}, which cannot be simulated; as a command, such as 'node ${this.source.file}', it runs outside`,
    );
    this.host.fail(error);
    this.release();
    throw error;
  }

  shutDown(): void {
    this.isStopping = true;
    this.loop.dispatch('SIGTERM', () => this.signal('SIGTERM'));
  }

  release(): void {
    this.loop.isOver = true;
  }

  private signal(name: string): void {
    if (!this.process.emit(name, name))
      this.end(128 + numberOr(option(constants.signals, name), 0));
  }

  private fail(error: unknown): void {
    if (this.loop.isOver) return;
    const location = locationOf(error) ? '' : ` in ${this.source.file}`;
    this.host.fail(error, this.host.name + location);
    this.end(1);
  }

  private exit(status: unknown): void {
    if (this.loop.isOver) return;
    this.process.exitCode = status ?? this.process.exitCode ?? 0;
    if (!this.isExiting) {
      this.isExiting = true;
      this.process.emit('exit', this.process.exitCode);
    }
    const code = Number(this.process.exitCode) & 255;
    if (this.source.side === 'server' && !this.isStopping)
      this.expectListening(`before it exited with status ${code}`);
    this.end(code);
  }

  private end(status: number): void {
    if (this.loop.isOver) return;
    this.release();
    this.stdout.flush();
    this.stderr.flush();
    this.taps.closeAll();
    if (this.isStopping) this.host.finish({ ok: true, text: 'was stopped' });
    else reportExit(this.host, status, this.stderr);
  }

  private expectListening(when: string): void {
    const { port } = this.config.address;
    const { ownPorts } = this.resolver;
    if (ownPorts.has(port)) return;
    const [other] = ownPorts;
    const words = this.stderr.lastLine || this.stdout.lastLine;
    const hint = other
      ? `, but on ${other}; hand it {port}, or have it read PORT`
      : words && `; its last line was "${words}"`;
    this.host.fail(
      new InputError(`${this.source.file} did not listen on port ${port} ${when}${hint}`),
    );
  }
}
