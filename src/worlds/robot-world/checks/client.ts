import { quoted } from '../../../actors/printable.js';
import type { CheckContext } from '../../checking/check.js';
import { Mismatch, type Script } from '../../checking/script.js';
import type { TestConnection } from '../../checking/sockets.js';
import { LINE } from '../codec/index.js';
import { parseFields, type Fields } from '../codec/json.js';
import type { Response } from '../codec/messages.js';
import { parseResponse } from '../codec/responses.js';

/** Servers that do a job before they answer take its whole time. */
const REPLY_MS = 5000;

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

export function demand(holds: unknown, expected: string, { line }: Reply): asserts holds {
  if (!holds) throw new Mismatch(expected, quoted(line, 400));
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

/** One connection to the server under test. */
export class TestClient {
  private constructor(readonly connection: TestConnection) {}

  static *connect(context: CheckContext): Script<TestClient> {
    return new TestClient(yield* context.connect());
  }

  *read(expected = 'a reply, on a line', timeoutMs = REPLY_MS): Script<Reply> {
    const line = yield* this.connection.read(LINE, expected, timeoutMs);
    const json = parseFields(line);
    if (!json) throw new Mismatch('a JSON object', quoted(line));
    return { line, json, response: parseResponse(line) };
  }

  /** Passes over what came unasked, so that one fault fails one check and not all. */
  *drain(waitMs = 0): Script {
    if (waitMs > 0) yield* this.connection.tryRead(LINE, waitMs);
    while (LINE(this.connection.unread)) yield* this.connection.tryRead(LINE);
  }

  *say(line: string): Script<Reply> {
    yield* this.drain();
    this.connection.send(line);
    return yield* this.read();
  }

  ask(robot: string, command: string, values: unknown = []): Script<Reply> {
    return this.say(requestLine(robot, command, values));
  }

  launch(robot: string, shields: number | string = 3, shots: number | string = 3): Script<Reply> {
    return this.ask(robot, 'launch', ['tank', shields, shots]);
  }
}
