import type { ChildProcess } from 'node:child_process';
import { killGroup, startGroup } from '../process-group.js';
import type { Answer } from './lockstep.js';

/** The longest answer, and how much of the program's stderr is kept from one answer to the next. */
export const MAX_ANSWER_BYTES = 64 * 1024;
const KEPT_STDERR = 64 * 1024;

/** One run of an entrant's command. After its first failure it is dead, and only repeats that. */
export class EntrantProcess {
  private readonly child: ChildProcess;
  private output = '';
  private stderr = '';
  private failure: string | undefined;
  private waiting: ((answer: Answer) => void) | undefined;

  constructor(command: string) {
    this.child = startGroup(command);
    const { stdout, stderr } = this.child;
    stdout?.setEncoding('utf8').on('data', (text: string) => this.hear(text));
    stderr
      ?.setEncoding('utf8')
      .on('data', (text: string) => (this.stderr = (this.stderr + text).slice(-KEPT_STDERR)));
    this.child.on('error', ({ message }) => this.fail(`it could not be started: ${message}`));
    // Its last output may still be in the pipe, so the failure is reported a moment later.
    this.child.on('exit', (code, signal) =>
      setTimeout(() => this.fail(this.describeExit(code ?? signal)), 50),
    );
  }

  ask(line: string, timeoutMs: number, reply: (answer: Answer) => void): void {
    if (this.failure) return reply({ failure: this.failure });
    const timer = setTimeout(
      () => this.fail(`it did not answer within ${timeoutMs} ms`),
      timeoutMs,
    );
    this.waiting = (answer) => {
      clearTimeout(timer);
      this.waiting = undefined;
      // What it printed before it answered is in the other pipe by now, and is read in this turn.
      setImmediate(() => {
        reply({ ...answer, stderr: this.stderr });
        this.stderr = '';
      });
    };
    this.child.stdin?.write(`${line}\n`);
  }

  kill(): void {
    killGroup(this.child);
  }

  private hear(text: string): void {
    this.output += text;
    const end = this.output.indexOf('\n');
    if (
      this.output.length > MAX_ANSWER_BYTES ||
      !this.waiting ||
      (end >= 0 && end < this.output.length - 1)
    ) {
      this.fail('it flooded: one line answers one line');
    } else if (end >= 0) {
      const line = this.output.trim();
      this.output = '';
      this.waiting({ line });
    }
  }

  private describeExit(status: number | string | null): string {
    const last = this.stderr.trim().split('\n').at(-1)?.slice(0, 200);
    // Python names the place on a line of its own, and its innermost last.
    const [, file, line] = [...this.stderr.matchAll(/File "(.+)", line (\d+)/g)].at(-1) ?? [];
    return `it ended with status ${status}${last ? `: ${last}` : ''}${file ? ` (${file}:${line})` : ''}`;
  }

  private fail(reason: string): void {
    if (this.failure) return;
    this.failure = reason;
    this.kill();
    this.waiting?.({ failure: reason });
  }
}
