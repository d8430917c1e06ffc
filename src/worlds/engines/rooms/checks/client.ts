import type { Tagged } from '../../../../actors/journal.js';
import { Mismatch, type Script } from '../../../checking/script.js';
import { PATIENCE_MS, type TestConnection } from '../../../checking/sockets.js';
import type { Format, Interpreter } from '../codec/index.js';

/** How long a check listens for what must not come. */
const QUIET_MS = 300;
/** Messages that a check passes over while it waits for one. */
const MAX_PASSED = 5000;

/** Whether a message holds a word, whatever its layout. */
export const mentions =
  (word: string) =>
  (message: Tagged): boolean =>
    JSON.stringify(message).includes(word);

/** A check's connection, message by message. */
export class TestClient<M extends Tagged> {
  constructor(
    readonly name: string,
    readonly connection: TestConnection,
    readonly format: Format<M>,
    private readonly interpreter: Interpreter<M>,
  ) {}

  /** Sends the requests in one write. */
  send(...requests: readonly M[]): void {
    for (const request of requests) this.interpreter.asked(request);
    this.connection.send(Buffer.concat(requests.map(this.format.encode)));
  }

  /** Sends a request, and returns what came until its answer was complete. Silence is no fault. */
  *ask(request: M): Script<M[]> {
    this.send(request);
    return yield* this.listen(() => !this.interpreter.pending, PATIENCE_MS);
  }

  /** Returns the first message that is wanted, and passes over any before it. */
  *hear(expected: string, wanted: (message: M) => boolean): Script<M> {
    const heard = yield* this.listen((last) => last !== undefined && wanted(last), PATIENCE_MS);
    const last = heard.at(-1);
    if (last && wanted(last)) return last;
    const silence = this.connection.isOpen ? `nothing for ${PATIENCE_MS} ms` : 'a close';
    throw new Mismatch(expected, last ? show(last) : silence);
  }

  *expect(request: M, expected: string, wanted: (message: M) => boolean): Script<M> {
    this.send(request);
    return yield* this.hear(expected, wanted);
  }

  /** Returns all that comes until the server falls quiet, and fails on an unwanted message. */
  *hearNo(what: string, unwanted: (message: M) => boolean): Script<M[]> {
    const heard = yield* this.listen(() => false, QUIET_MS);
    const bad = heard.find(unwanted);
    if (bad) throw new Mismatch(`no ${what}`, show(bad));
    return heard;
  }

  /** The server closes, whatever it says first. */
  *expectClose(): Script {
    yield* this.listen(() => false, QUIET_MS);
    yield* this.connection.expectClose();
  }

  private *listen(isDone: (last: M | undefined) => boolean, timeoutMs: number): Script<M[]> {
    const heard: M[] = [];
    while (!isDone(heard.at(-1)) && heard.length < MAX_PASSED) {
      const frame = yield* this.connection.tryRead(this.format.measure, timeoutMs);
      if (!frame) break;
      const message = this.format.parseReply(frame);
      this.interpreter.answered(message);
      heard.push(message);
    }
    return heard;
  }
}

function show(message: Tagged): string {
  return JSON.stringify(message, (_, value: unknown) => value || undefined).slice(0, 200);
}
