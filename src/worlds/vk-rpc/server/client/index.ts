import type { Actor } from 'xstate';
import type { Host } from '../../../../actors/host.js';
import type { Address } from '../../../../actors/network.js';
import {
  ERROR,
  failure,
  MAX_MESSAGE_BYTES,
  type Failure,
  type Outcome,
  type Request,
} from '../../codec/rpc/messages.js';
import type { Note } from '../../notes.js';
import type { Channel, Receiver, RpcTransport } from '../channel.js';
import { MAX_QUERIES, timeoutOf } from '../queries.js';
import { caller } from './caller.js';
import { Calls } from './calls.js';

/** Leaves room for the headers. */
export const MAX_REQUEST_BYTES = MAX_MESSAGE_BYTES - 64;
/** The bodies of all calls that have not ended. */
export const MAX_PENDING_BYTES = 2 ** 25;

/** Makes calls to one server. */
export class RpcClient {
  private readonly calls = new Calls();
  private readonly actor: Actor<typeof caller>;
  private lastId: bigint;

  constructor(
    private readonly host: Host<Note>,
    transport: RpcTransport,
    server: Address,
  ) {
    // A random start, as the spec advises, and so far from the end that it never wraps.
    this.lastId = BigInt(host.random.int(0, 2 ** 32)) << 24n;
    const failed = (reason: string): void => this.actor.send({ type: 'disconnected', reason });
    const dial = (): void => transport.connect(server, (channel) => this.adopt(channel), failed);
    this.actor = host.spawn(caller, {
      name: `caller to ${host.net.nameOf(server)}`,
      input: this.calls,
      // Not at once: the call may come from the middle of another machine's step.
      onEmit: () => host.clock.after(0, dial),
    });
  }

  /** Where the connection stands, in a word. */
  get phase(): string {
    const { value } = this.actor.getSnapshot();
    return typeof value === 'string' ? value : value.connected;
  }

  /** `done` is called once, and never before this returns the call's query id. */
  call(request: Request, done: (outcome: Outcome) => void): bigint {
    const { host, actor } = this;
    const queryId = ++this.lastId;
    const timeoutMs = timeoutOf(request);
    const end = (outcome: Outcome): void => {
      host.note({ type: 'ended', queryId, outcome });
      done(outcome);
    };
    host.note({ type: 'asked', queryId, body: request.body, timeoutMs });
    const refusal = this.refusalOf(request);
    if (refusal) {
      host.clock.after(0, () => end(refusal));
      return queryId;
    }
    const timer = host.clock.after(timeoutMs, () => actor.send({ type: 'expired', queryId }));
    this.calls.add({ queryId, request, timer, done: end });
    actor.send({ type: 'call' });
    return queryId;
  }

  cancel(queryId: bigint): void {
    const { sent, waiting } = this.calls;
    if (sent.has(queryId) || waiting.has(queryId)) this.actor.send({ type: 'withdraw', queryId });
  }

  /** Closes the connection gracefully. A later call opens another. */
  finish(): void {
    this.actor.send({ type: 'finish' });
  }

  private refusalOf({ body, extra }: Request): Failure | undefined {
    const extraBytes = extra ? extra.beforeTimeout.length + extra.afterTimeout.length : 0;
    if (body.length + extraBytes > MAX_REQUEST_BYTES) {
      return failure(ERROR.tooLong, `a request is at most ${MAX_REQUEST_BYTES} bytes long`);
    }
    const { size, bytes } = this.calls;
    const full = size >= MAX_QUERIES || bytes + body.length > MAX_PENDING_BYTES;
    return full ? failure(ERROR.tooMany, 'too many calls are waiting for answers') : undefined;
  }

  private adopt(channel: Channel): Receiver {
    const { actor } = this;
    // A connection that the machine has hung up on has no more to tell it.
    let current = true;
    const close = (): void => {
      current = false;
      channel.close();
    };
    actor.send({ type: 'connected', channel: { ...channel, close } });
    return {
      hear: (message) => current && actor.send(message),
      closed: (reason) => current && actor.send({ type: 'disconnected', reason }),
    };
  }
}
