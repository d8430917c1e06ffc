import { quoted } from '../../../actors/printable.js';
import type { CheckContext } from '../../checking/check.js';
import { Mismatch, until, type Script } from '../../checking/script.js';
import type { TestConnection } from '../../checking/sockets.js';
import { LINE } from '../codec/index.js';
import { parseFields, type Fields } from '../codec/json.js';
import { parseLoosely } from '../codec/loose.js';
import { ERRORS, isJob, type Response } from '../codec/messages.js';

/** Servers that do a job before they answer take its whole time. */
const REPLY_MS = 5000;
/** How long a message that nobody asked for may take. */
export const NOTICE_MS = 300;

/** A line from the server: as it came, as JSON, and as a forgiving client reads it. */
export interface Reply {
  readonly line: Buffer;
  readonly json: Fields;
  readonly response: Response;
}

export function requestLine(robot: unknown, command: unknown, values: unknown = []): string {
  const json = JSON.stringify({ robot, command, arguments: values });
  return `${Buffer.from(json).toString('latin1')}\n`;
}

/** Some servers keep robots after their connection ends, so no name is used twice, whatever the seed. */
export function freshName({ host }: CheckContext): string {
  return `Check${host.secrets.bytes(4).toString('hex')}`;
}

export function demand(
  holds: unknown,
  expected: string,
  { line }: Reply,
  diagnosis?: string,
): asserts holds {
  if (!holds) throw new Mismatch(expected, quoted(line, 400), diagnosis);
}

/** Whether it is an ERROR, with one of these messages if any are given. */
export function isError({ response }: Reply, ...messages: string[]): boolean {
  if (response.type !== 'error') return false;
  return messages.length === 0 || messages.some((message) => response.message.includes(message));
}

export function expectError(reply: Reply, ...messages: string[]): void {
  const expected = ['ERROR', messages.map((message) => `"${message}"`).join(' or ')].join(' ');
  demand(isError(reply, ...messages), expected.trim(), reply);
}

/** What is learnt of a server that sends two lines for this command. */
export const answersTwice = (command: string): string => `answers ${command} twice`;
/** What is learnt of a server that has these words for an unknown command. */
export const lacksWith = (message: string): string => `lacks a command with ${message}`;

function replyOn(line: Buffer): Reply {
  return { line, json: parseFields(line) ?? {}, response: parseLoosely(line) };
}

/** One connection to the server under test. */
export class TestClient {
  /** The last line that came unasked. */
  unasked: Reply | undefined;

  private constructor(
    readonly connection: TestConnection,
    private readonly learned: Set<string>,
  ) {}

  static *connect(context: CheckContext): Script<TestClient> {
    return new TestClient(yield* context.connect(), context.learned);
  }

  *read(expected = 'a reply, on a line', timeoutMs = REPLY_MS): Script<Reply> {
    const line = yield* this.connection.read(LINE, expected, timeoutMs);
    if (!parseFields(line)) throw new Mismatch('a JSON object', quoted(line));
    return replyOn(line);
  }

  /** Passes over what came unasked, so that one fault fails one check and not all. */
  *drain(waitMs = 0): Script {
    const { connection } = this;
    if (waitMs > 0) yield* until(() => LINE(connection.unread) !== undefined, waitMs);
    while (LINE(connection.unread)) this.unasked = replyOn(yield* connection.read(LINE, 'a line'));
  }

  *say(line: string, command = 'dance'): Script<Reply> {
    yield* this.drain();
    this.unasked = undefined;
    this.connection.send(line);
    let reply = yield* this.read();
    // The state that tells of a mine may come before the reply to the move that met it.
    const isMove = command === 'forward' || command === 'back';
    if (isMove && reply.response.type === 'ok' && !reply.response.data.message) {
      const next = yield* this.connection.tryRead(LINE, NOTICE_MS);
      if (next) [this.unasked, reply] = [reply, replyOn(next)];
    }
    // Jobs take too long to be tried beforehand, so they are taken to be answered as a turn is.
    if (this.learned.has(answersTwice(isJob(command) ? 'turn' : command)))
      yield* this.drain(NOTICE_MS);
    return reply;
  }

  ask(robot: string, command: string, values: unknown = []): Script<Reply> {
    return this.say(requestLine(robot, command, values), command);
  }

  /** Whether this is what the server says to a command that it does not know. */
  isUnsupported(reply: Reply): boolean {
    const { response } = reply;
    if (response.type !== 'error') return false;
    return isError(reply, ERRORS.unsupported) || this.learned.has(lacksWith(response.message));
  }

  launch(robot: string, shields: number | string = 3, shots: number | string = 3): Script<Reply> {
    return this.ask(robot, 'launch', ['tank', shields, shots]);
  }
}
