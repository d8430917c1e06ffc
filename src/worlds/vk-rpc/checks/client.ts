import { mergeMap, Subject } from 'rxjs';
import type { CheckContext } from '../../checking/check.js';
import { Mismatch, Skip, until, type Script } from '../../checking/script.js';
import { PATIENCE_MS } from '../../checking/sockets.js';
import { encodeInvocation } from '../codec/functions.js';
import { describeOutcome, describeRpc } from '../codec/index.js';
import { TAG } from '../codec/rpc/index.js';
import { ERROR, type Answer, type Request, type RpcMessage } from '../codec/rpc/messages.js';
import { Writer } from '../codec/tl.js';
import { transportOf } from '../server/transport.js';
import type { Settings } from '../settings.js';

const MAX_UNREAD = 1000;

/** A call that any server answers, if only to say that it does not know it. */
export const ANY_CALL: Request = {
  body: encodeInvocation({ name: 'echo', text: Buffer.from('?') }),
};

export function only(transport: Settings['transport'], { settings }: CheckContext<Settings>): void {
  if (settings.transport !== transport) throw new Skip(`it needs --set transport=${transport}`);
}

/** A connection of the chosen transport, on which a check may send any message. */
export class TestClient {
  private readonly sent$ = new Subject<RpcMessage>();
  private readonly unread: RpcMessage[] = [];
  private ended: string | undefined;

  static *open({ host, settings, local, server }: CheckContext<Settings>): Script<TestClient> {
    const client = new TestClient();
    let isOpen = false;
    const received$ = transportOf(host, settings, local)
      .connect(server)
      .pipe(
        mergeMap((channel) => {
          if (channel.type === 'disconnected') return [channel];
          isOpen = true;
          channel.transmit(client.sent$);
          return channel.received$;
        }),
      );
    host.subscribe(received$, (message) => {
      if (message.type === 'disconnected') client.ended = message.reason;
      else if (client.unread.length < MAX_UNREAD) client.unread.push(message);
    });
    yield* until(() => isOpen || client.ended !== undefined, 2 * PATIENCE_MS);
    if (!isOpen) throw new Mismatch('a connection', client.ended ?? 'no Nonce and Handshake');
    return client;
  }

  /** For the checks that need more of a server than the protocol does. */
  static *toService(context: CheckContext<Settings>): Script<TestClient> {
    const client = yield* TestClient.open(context);
    const answer = yield* client.ask(1000n, { body: encodeInvocation({ name: 'get', key: '' }) });
    if (answer.type === 'result') return client;
    throw answer.code === ERROR.unknownFunction
      ? new Skip("the server does not offer this world's service")
      : new Mismatch('an entry, or error -2000', describeOutcome(answer));
  }

  send(message: RpcMessage): void {
    this.sent$.next(message);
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
