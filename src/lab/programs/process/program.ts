import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Host } from '../../../actors/host.js';
import { LOOPBACK } from '../../../actors/network.js';
import { textOfThrown } from '../../../actors/thrown.js';
import { serverOf } from '../../../worlds/config.js';
import type { Controls, Program, ProgramConfig, World } from '../../../worlds/world.js';
import { InputError } from '../../input-error.js';
import { killGroup, signalGroup, startGroup } from '../../process-group.js';
import { Output, reportExit } from '../output.js';
import { filledIn, START_MS, type Side } from '../spec.js';
import { Taps } from '../taps.js';
import { Bridge } from './bridge.js';
import { boundOn, freePort } from './ports.js';

const POLL_MS = 20;
/** What a shell exits with when it cannot run a command. */
const NOT_RUN = [126, 127];

/** A program in any language. It runs as a process, whose sockets are bridged to its host's. */
export function processProgram(command: string, side: Side, world: World): Program {
  return {
    runtime: 'process',
    start: (host, config) =>
      new ProcessProgram(
        command,
        side,
        host,
        config,
        new Taps(host, world, config, side === 'client'),
      ),
  };
}

/** One life of the program, from its start to the end of its process group. */
class ProcessProgram implements Controls {
  private readonly bridge: Bridge;
  private readonly stderr: Output;
  private child: ChildProcess | undefined;
  private status: number | undefined;
  private isReleased = false;
  private isStopping = false;

  constructor(
    private readonly commandLine: string,
    private readonly side: Side,
    private readonly host: Host,
    private readonly config: ProgramConfig,
    private readonly taps: Taps,
  ) {
    this.bridge = new Bridge(host, taps);
    this.stderr = new Output(host);
    this.live().catch((error: unknown) =>
      this.bridge.inTurn(() =>
        host.fail(new InputError(`'${commandLine}' ${textOfThrown(error)}`)),
      ),
    );
  }

  shutDown(): void {
    this.isStopping = true;
    if (this.child) signalGroup(this.child, 'SIGTERM');
  }

  release(): void {
    this.isReleased = true;
    if (this.child) killGroup(this.child);
    this.bridge.close();
  }

  private async live(): Promise<void> {
    const { side, bridge, config, host } = this;
    const real = { host: LOOPBACK, port: await freePort() };
    if (side === 'client') await bridge.fromClient(real, serverOf(config));
    if (this.isReleased) return bridge.close();
    const env = { PYTHONUNBUFFERED: '1', ...process.env, HOST: real.host, PORT: String(real.port) };
    const exited = this.follow(startGroup(filledIn(this.commandLine, real), env));
    if (side === 'server') {
      const bound = await this.poll(() => boundOn(real.port));
      if (!bound) throw this.failure('listen on its port');
      bridge.inTurn(() =>
        bridge.toServer(bound.transport, config.address, { ...real, host: bound.host }),
      );
    } else if (!(await this.poll(() => bridge.isUsed))) {
      if (this.status === undefined || NOT_RUN.includes(this.status))
        throw this.failure('connect to its port');
    }
    const status = await exited;
    while (bridge.reading.size > 0 && !this.isReleased) await sleep(POLL_MS);
    bridge.inTurn(() => {
      this.taps.closeAll();
      if (this.isStopping) host.finish({ ok: true, text: 'was stopped' });
      else reportExit(host, status, this.stderr);
    });
  }

  /** Journals what it prints, and gives its status once all of that is read. */
  private async follow(child: ChildProcess): Promise<number> {
    this.child = child;
    const stdout = new Output(this.host);
    child.stdout?.on('data', (chunk: Buffer) => stdout.write(chunk));
    child.stderr?.on('data', (chunk: Buffer) => this.stderr.write(chunk));
    // What it started may hold its output open.
    child.on('exit', () => signalGroup(child, 'SIGKILL'));
    await once(child, 'close').catch(() => undefined);
    stdout.flush();
    this.stderr.flush();
    const { exitCode, signalCode } = child;
    this.status = signalCode ? 128 + constants.signals[signalCode] : (exitCode ?? 127);
    return this.status;
  }

  /** Until there is an answer, the process has ended, or its time to start is up. */
  private async poll<T>(look: () => T | Promise<T>): Promise<T> {
    for (const endMs = performance.now() + START_MS; ; await sleep(POLL_MS)) {
      const isLast = this.status !== undefined || this.isReleased || performance.now() > endMs;
      const found = await look();
      if (found || isLast) return found;
    }
  }

  private failure(what: string): Error {
    const {
      status,
      stderr: { lastLine },
    } = this;
    if (status === undefined)
      return new Error(
        `did not ${what} within ${START_MS / 1000} s; hand it {port}, or have it read PORT`,
      );
    return new Error(
      `exited with status ${status}, and did not ${what}${lastLine && `: ${lastLine.trim()}`}`,
    );
  }
}
