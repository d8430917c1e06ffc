import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Address } from '../../../actors/network.js';
import { InputError } from '../../input-error.js';
import { killGroup, signalGroup, startGroup } from '../../process-group.js';
import { Output } from '../output.js';
import { filledIn, START_MS, typedLines, TYPING_MS } from '../spec.js';
import { boundOn, type Bound } from './ports.js';

export const POLL_MS = 20;

/** A user's command line, running in a process group of its own. */
export class UserProcess {
  readonly stderr: Output;
  /** Gives its status, once all that it printed is read. */
  readonly exited: Promise<number>;
  status: number | undefined;
  private readonly child: ChildProcess;

  /** `address` is where it is to listen or connect. */
  constructor(
    private readonly commandLine: string,
    private readonly address: Address,
    log: (line: string) => void,
  ) {
    const { host: HOST, port } = address;
    const env = { PYTHONUNBUFFERED: '1', ...process.env, HOST, PORT: String(port) };
    this.child = startGroup(filledIn(commandLine, address), env);
    this.stderr = new Output(log);
    this.exited = this.follow(new Output(log));
  }

  async listening(): Promise<Bound> {
    const bound = await this.poll(() => boundOn(this.address.port));
    if (!bound) throw this.failure('listen on its port');
    return bound;
  }

  /** Calls `look` until it has an answer, the process has ended, or its time to start is up. */
  async poll<T>(look: () => T | Promise<T>): Promise<T> {
    for (const endMs = performance.now() + START_MS; ; await sleep(POLL_MS)) {
      const isLast = this.status !== undefined || performance.now() > endMs;
      const found = await look();
      if (found || isLast) return found;
    }
  }

  failure(what: string): InputError {
    const {
      status,
      stderr: { lastLine },
    } = this;
    const problem =
      status === undefined
        ? `did not ${what} within ${START_MS / 1000} s; hand it {port}, or have it read PORT`
        : `exited with status ${status}, and did not ${what}${lastLine && `: ${lastLine.trim()}`}`;
    return new InputError(`'${this.commandLine}' ${problem}`);
  }

  /**
   * Types the input once the client has connected, or after a pause, since the client may want
   * input before it connects.
   */
  async type(input: string, hasConnected: () => boolean): Promise<void> {
    const patienceMs = performance.now() + TYPING_MS.start;
    await this.poll(() => hasConnected() || performance.now() > patienceMs);
    for (const line of [...typedLines(input), undefined]) {
      await sleep(TYPING_MS[line === undefined ? 'end' : 'line'], undefined, { ref: false });
      if (this.status !== undefined) return;
      if (line === undefined) this.child.stdin?.end();
      else this.child.stdin?.write(line);
    }
  }

  terminate(): void {
    signalGroup(this.child, 'SIGTERM');
  }

  kill(): void {
    if (this.status === undefined) killGroup(this.child);
  }

  private async follow(stdout: Output): Promise<number> {
    const { child, stderr } = this;
    child.stdout?.on('data', (chunk: Buffer) => stdout.write(chunk));
    child.stderr?.on('data', (chunk: Buffer) => stderr.write(chunk));
    // What it started may hold its output open.
    child.on('exit', () => signalGroup(child, 'SIGKILL'));
    await once(child, 'close').catch(() => undefined);
    stdout.flush();
    stderr.flush();
    const { exitCode, signalCode } = child;
    this.status = signalCode ? 128 + constants.signals[signalCode] : (exitCode ?? 127);
    return this.status;
  }
}
