import { Subject } from 'rxjs';
import type { CheckContext } from '../../checking/check.js';
import { Mismatch, Skip, until, type Script } from '../../checking/script.js';
import { PATIENCE_MS } from '../../checking/sockets.js';
import { encodeInvocation } from '../codec/functions.js';
import { describeOutcome, describeRpc } from '../codec/index.js';
import { ERROR, TAG, type Answer, type Request, type RpcMessage } from '../codec/rpc/index.js';
import { Writer } from '../codec/tl.js';
import { transportOf } from '../server/transport.js';
import type { Settings } from '../settings.js';

export type Context = CheckContext<Settings>;

const MAX_UNREAD = 1000;

/** A call that any server answers, if only to say that it does not know it. */
export const ANY_CALL: Request = {
  body: encodeInvocation({ name: 'echo', text: Buffer.from('?') }),
};

export function only(transport: Settings['transport'], { settings }: Context): void {
  if (settings.transport !== transport) throw new Skip(`it needs --set transport=${transport}`);
}

/** A connection of the chosen transport, on which a check may send any message. */
export class TestClient {
  private readonly sent$ = new Subject<RpcMessage>();
  private readonly unread: RpcMessage[] = [];
  ended: string | undefined;
  isOpen = false;

  constructor({ host, settings, local, server }: Context) {
    host.subscribe(transportOf(host, settings, local).connect(server), (channel) => {
      if (channel.type === 'disconnected') return (this.ended = channel.reason);
      this.isOpen = true;
      channel.transmit(this.sent$);
      host.subscribe(channel.received$, (message) => {
        if (message.type === 'disconnected') this.ended = message.reason;
        else if (this.unread.length < MAX_UNREAD) this.unread.push(message);
      });
    });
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
  *answerTo(queryId: bigint): Script<Answer> {
    const message = yield* this.next();
    if (message?.type === 'answer' && message.queryId === queryId) return message.answer;
    const none = this.ended
      ? `the end of the connection: ${this.ended}`
      : `nothing for ${PATIENCE_MS} ms`;
    throw new Mismatch(`the answer to #${queryId}`, message ? describeRpc(message) : none);
  }

  *errorTo(queryId: bigint, ...codes: number[]): Script {
    const answer = yield* this.answerTo(queryId);
    if (answer.type === 'error' && (codes.length === 0 || codes.includes(answer.code))) return;
    throw new Mismatch(`an error ${codes.join(' or ')}`.trim(), describeOutcome(answer));
  }

  *next(): Script<RpcMessage | undefined> {
    yield* until(() => this.unread.length > 0 || this.ended !== undefined, PATIENCE_MS);
    return this.unread.shift();
  }

  *expectClose(): Script {
    if (yield* until(() => this.ended !== undefined, PATIENCE_MS)) return;
    throw new Mismatch('a close', `a connection still open after ${PATIENCE_MS} ms`);
  }
}

export function* open(context: Context): Script<TestClient> {
  const client = new TestClient(context);
  yield* until(() => client.isOpen || client.ended !== undefined, 2 * PATIENCE_MS);
  if (client.isOpen) return client;
  throw new Mismatch('a connection', client.ended ?? 'no Nonce and Handshake');
}

/** For the checks that need more of a server than the protocol does. */
export function* openService(context: Context): Script<TestClient> {
  const client = yield* open(context);
  const answer = yield* client.ask(1000n, { body: encodeInvocation({ name: 'get', key: '' }) });
  if (answer.type === 'result') return client;
  throw answer.code === ERROR.unknownFunction
    ? new Skip("the server does not offer this world's service")
    : new Mismatch('an entry, or error -2000', describeOutcome(answer));
}
