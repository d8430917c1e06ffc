import {
  MessageChannel,
  receiveMessageOnPort,
  Worker,
  type MessagePort,
} from 'node:worker_threads';
import * as z from 'zod';
import { packagePath } from '../package.js';
import type { Output } from '../programs/output.js';

/** Real time for one answer, and for the first, which includes the program's start. */
export const THINK_MS = 2000;
export const FIRST_THINK_MS = 10_000;

/** With no `line`, the program is to be ended. */
export interface Question {
  /**
   * Numbers the question. The answer repeats it, since an answer may come after its asker has
   * stopped waiting.
   */
  readonly number: number;
  readonly id: number;
  readonly command: string;
  readonly line?: string;
  readonly timeoutMs: number;
}

const answerSchema = z.object({
  number: z.int().optional(),
  line: z.string().optional(),
  failure: z.string().optional(),
  stderr: z.string().optional(),
});
export type Answer = z.output<typeof answerSchema>;

export interface BridgeEnds {
  readonly port: MessagePort;
  /** Set to 1 when an answer is on the port. */
  readonly answered: Int32Array;
}

let bridge: BridgeEnds | undefined;
let programs = 0;
let questions = 0;

/** A simulation cannot await, so another thread asks the programs while this one blocks. */
function exchange(question: Omit<Question, 'number'>): Answer {
  if (!bridge) {
    const { port1, port2 } = new MessageChannel();
    bridge = { port: port1, answered: new Int32Array(new SharedArrayBuffer(4)) };
    const workerData: BridgeEnds = { ...bridge, port: port2 };
    new Worker(packagePath('dist', 'command', 'bridge.js'), {
      workerData,
      transferList: [port2],
    }).unref();
  }
  const number = ++questions;
  bridge.port.postMessage({ ...question, number });
  for (;;) {
    Atomics.store(bridge.answered, 0, 0);
    for (let received; (received = receiveMessageOnPort(bridge.port));) {
      const answer = answerSchema.parse(received.message);
      if (answer.number === number) return answer;
    }
    const waited = Atomics.wait(bridge.answered, 0, 0, question.timeoutMs + FIRST_THINK_MS);
    if (waited === 'timed-out') return { failure: 'the thread that runs it does not answer' };
  }
}

/** A program that answers one line with one line. It is started by the first question. */
export class Lockstep {
  private readonly id = ++programs;
  private asked = false;

  constructor(
    private readonly command: string,
    private readonly stderr?: Output,
  ) {}

  ask(line: string): string {
    const timeoutMs = this.asked ? THINK_MS : FIRST_THINK_MS;
    this.asked = true;
    const answer = exchange({ id: this.id, command: this.command, line, timeoutMs });
    this.stderr?.write(answer.stderr ?? '');
    this.stderr?.flush();
    if (answer.line === undefined) throw new Error(answer.failure);
    return answer.line;
  }

  end(): void {
    if (this.asked) exchange({ id: this.id, command: this.command, timeoutMs: 0 });
  }
}
