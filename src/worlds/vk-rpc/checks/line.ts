import { Mismatch, Skip, until, type Script } from '../../checking/check.js';
import type { CheckContext } from '../../checking/context.js';
import { PATIENCE_MS } from '../../checking/sockets.js';
import type { Channel } from '../channel.js';
import { describeOutcome, describeRpc } from '../messages.js';
import { TAG } from '../rpc/codec.js';
import { ERROR, type Answer, type Request, type RpcMessage } from '../rpc/messages.js';
import { encodeInvocation } from '../service/functions.js';
import type { Settings } from '../settings.js';
import { Writer } from '../tl.js';
import { transportOf } from '../transport.js';

const MAX_UNREAD = 1000;

/** A call that any server answers, if only to say that it does not know it. */
export const ANY_CALL: Request = {
  body: encodeInvocation({ name: 'echo', text: Buffer.from('?') }),
};

export function only(transport: Settings['transport'], { settings }: CheckContext<Settings>): void {
  if (settings.transport !== transport) throw new Skip(`it needs --set transport=${transport}`);
}

/** A connection of the chosen transport, on which a check may send any message. */
export class Line {
  private channel: Channel | undefined;
  private readonly unread: RpcMessage[] = [];
  private ended: string | undefined;

  static *open(context: CheckContext<Settings>): Script<Line> {
    const line = new Line();
    const closed = (reason: string): unknown => (line.ended = reason);
    const hear = (message: RpcMessage): unknown =>
      line.unread.length < MAX_UNREAD && line.unread.push(message);
    transportOf(context.host, context.settings, context.local).connect(
      context.server,
      (channel) => ((line.channel = channel), { hear, closed }),
      closed,
    );
    yield* until(() => Boolean(line.channel ?? line.ended), 2 * PATIENCE_MS);
    if (!line.channel) throw new Mismatch('a connection', line.ended ?? 'no Nonce and Handshake');
    return line;
  }

  /** For the checks that need more of a server than the protocol does. */
  static *toService(context: CheckContext<Settings>): Script<Line> {
    const line = yield* Line.open(context);
    const answer = yield* line.ask(1000n, { body: encodeInvocation({ name: 'get', key: '' }) });
    if (answer.type === 'result') return line;
    throw answer.code === ERROR.unknownFunction
      ? new Skip("the server does not offer this world's service")
      : new Mismatch('an entry, or error -2000', describeOutcome(answer));
  }

  send(message: RpcMessage): void {
    this.channel?.send(message);
  }

  invoke(queryId: bigint, request: Request): void {
    this.send({ type: 'invoke', queryId, request });
  }

  /** A request with these words between its query id and its body. */
  invokeWith(queryId: bigint, ...words: number[]): void {
    const writer = words.reduce((each, word) => each.nat(word), new Writer().long(queryId));
    this.send({ type: 'other', tag: TAG.invokeReq, body: writer.raw(ANY_CALL.body).bytes() });
  }

  *ask(queryId: bigint, request: Request): Script<Answer> {
    this.invoke(queryId, request);
    return yield* this.answerTo(queryId);
  }

  /** The next message, which must be this answer. */
  *answerTo(queryId: bigint, timeoutMs = PATIENCE_MS): Script<Answer> {
    const message = yield* this.next(timeoutMs);
    if (message?.type === 'answer' && message.queryId === queryId) return message.answer;
    const got = message ? describeRpc(message) : this.silence(timeoutMs);
    throw new Mismatch(`the answer to #${queryId}`, got);
  }

  *errorTo(queryId: bigint, ...codes: number[]): Script {
    const answer = yield* this.answerTo(queryId);
    if (answer.type === 'error' && (codes.length === 0 || codes.includes(answer.code))) return;
    throw new Mismatch(`an error ${codes.join(' or ')}`.trim(), describeOutcome(answer));
  }

  *next(timeoutMs = PATIENCE_MS): Script<RpcMessage | undefined> {
    yield* until(() => this.unread.length > 0 || this.ended !== undefined, timeoutMs);
    return this.unread.shift();
  }

  *expectClose(): Script {
    if (!(yield* until(() => this.ended !== undefined, PATIENCE_MS))) {
      throw new Mismatch('a close', `a connection still open after ${PATIENCE_MS} ms`);
    }
  }

  private silence(waitedMs: number): string {
    return this.ended ? `the end of the connection: ${this.ended}` : `nothing for ${waitedMs} ms`;
  }
}
