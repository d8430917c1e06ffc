import { mergeMap, startWith, Subject, takeUntil, type Observable } from 'rxjs';
import type { Timer } from '../../../actors/clock.js';
import type { Host } from '../../../actors/host.js';
import type { RunningMachine } from '../../../actors/machine.js';
import type { Address } from '../../../actors/network.js';
import { ofType } from '../../../actors/operators.js';
import { serverOf } from '../../config.js';
import type { ProgramConfig } from '../../world.js';
import {
  ERROR,
  failure,
  MAX_MESSAGE_BYTES,
  type Failure,
  type Outcome,
  type Request,
  type RpcMessage,
} from '../codec/rpc/index.js';
import type { Note } from '../notes.js';
import { MAX_QUERIES, timeoutOf } from '../rules/index.js';
import type { Settings } from '../settings.js';
import { caller, type CallerEvent } from './caller.js';
import type { Channel, RpcTransport } from './channel.js';
import { transportOf } from './transport.js';

/** Leaves room for the headers. */
const MAX_REQUEST_BYTES = MAX_MESSAGE_BYTES - 64;
/** The bodies of all calls that have not ended. */
export const MAX_PENDING_BYTES = 2 ** 25;

interface Call {
  readonly request: Request;
  readonly timer: Timer;
  readonly outcome$: Subject<Outcome>;
  sentMs?: number;
}

export function clientOf(host: Host<Note>, config: ProgramConfig<Settings>): RpcClient {
  return new RpcClient(host, transportOf(host, config.settings, config.address), serverOf(config));
}

/** Makes calls to one server, on the connections that its caller opens. Each call ends once. */
export class RpcClient {
  readonly caller: RunningMachine<typeof caller>;
  private readonly event$ = new Subject<CallerEvent>();
  private readonly sent$ = new Subject<RpcMessage>();
  private readonly waiting = new Map<bigint, Call>();
  private readonly sent = new Map<bigint, Call>();
  private channel: Channel | undefined;
  private isAsking = false;
  private pendingBytes = 0;
  private lastId: bigint;

  constructor(
    private readonly host: Host<Note>,
    transport: RpcTransport,
    server: Address,
  ) {
    // A random start, as the spec advises, and so far from the end that it never wraps.
    this.lastId = BigInt(host.random.int(0, 2 ** 32)) << 24n;
    this.caller = host.run(caller, { name: `caller to ${host.net.nameOf(server)}`, input: {} });
    this.caller.receive(this.event$);
    const { emitted$ } = this.caller;
    const hangUp$ = emitted$.pipe(ofType('hangUp'));
    const received$ = emitted$.pipe(
      ofType('dial'),
      mergeMap(() => transport.connect(server)),
      mergeMap((channel) => {
        if (channel.type === 'disconnected') return [channel];
        this.channel = channel;
        channel.transmit(this.sent$.pipe(takeUntil(hangUp$)));
        return channel.received$.pipe(startWith(channel), takeUntil(hangUp$));
      }),
    );
    host.subscribe(received$, (event) => {
      if (event.type !== 'answer') this.event$.next(event);
      else if (this.sent.has(event.queryId)) this.end(event.queryId, event.answer);
    });
    host.subscribe(emitted$, (effect) => {
      if (effect.type === 'send') this.sent$.next(effect.message);
      else if (effect.type === 'ask') this.ask();
      else if (effect.type === 'hold') this.hold();
      else if (effect.type === 'hangUp') this.hangUp(effect.reason);
    });
  }

  /** `outcome$` gives one value, in a later turn. */
  call(request: Request): { queryId: bigint; outcome$: Observable<Outcome> } {
    const { host } = this;
    const queryId = ++this.lastId;
    const timeoutMs = timeoutOf(request);
    const outcome$ = new Subject<Outcome>();
    host.note({ type: 'asked', queryId, body: request.body, timeoutMs });
    const refusal = this.refusalOf(request);
    if (refusal) {
      // By the clock, so that whoever tries again at once leaves time for answers to come in.
      host.scheduler.schedule(() => this.settle(queryId, refusal, outcome$));
      return { queryId, outcome$ };
    }
    const timer = host.clock.after(timeoutMs, () => this.expire(queryId));
    const call = { request, outcome$, timer };
    this.pendingBytes += request.body.length;
    if (this.isAsking) this.send(queryId, call);
    else this.event$.next({ type: 'waiting', count: this.waiting.set(queryId, call).size });
    return { queryId, outcome$ };
  }

  cancel(queryId: bigint): void {
    if (this.sent.has(queryId)) this.sent$.next({ type: 'cancel', queryId });
    this.end(queryId, { type: 'cancelled' });
  }

  /** Closes the connection gracefully. A later call opens another. */
  finish(): void {
    this.event$.next({ type: 'finish' });
  }

  private ask(): void {
    this.isAsking = true;
    for (const [queryId, call] of this.waiting) this.send(queryId, call);
    this.waiting.clear();
    this.event$.next({ type: 'waiting', count: 0 });
  }

  private hold(): void {
    this.isAsking = false;
    this.event$.next({ type: this.sent.size > 0 ? 'busy' : 'drained' });
  }

  /** A call that may have run is lost. One that no server has read waits for the next connection. */
  private hangUp(reason: string): void {
    for (const [queryId, call] of this.sent) {
      if (this.channel?.wasUnread?.(call.sentMs ?? 0)) {
        this.sent.delete(queryId);
        this.event$.next({ type: 'waiting', count: this.waiting.set(queryId, call).size });
      } else this.end(queryId, failure(ERROR.lost, `connection lost: ${reason}`));
    }
  }

  private send(queryId: bigint, call: Call): void {
    call.sentMs = this.host.clock.now();
    this.sent.set(queryId, call);
    this.sent$.next({ type: 'invoke', queryId, request: call.request });
  }

  /** The server has a timer of its own, so it is not told. */
  private expire(queryId: bigint): void {
    const { failures, reason } = this.caller.snapshot.context;
    this.end(queryId, failure(ERROR.timeout, `client time-out${failures ? `: ${reason}` : ''}`));
  }

  /** An unknown id is ignored: the call has ended in another way. */
  private end(queryId: bigint, outcome: Outcome): void {
    const { sent, waiting, event$ } = this;
    const call = sent.get(queryId) ?? waiting.get(queryId);
    if (!call) return;
    if (waiting.delete(queryId)) event$.next({ type: 'waiting', count: waiting.size });
    if (sent.delete(queryId) && sent.size === 0 && !this.isAsking) event$.next({ type: 'drained' });
    this.pendingBytes -= call.request.body.length;
    call.timer.cancel();
    this.settle(queryId, outcome, call.outcome$);
  }

  private settle(queryId: bigint, outcome: Outcome, outcome$: Subject<Outcome>): void {
    this.host.note({ type: 'ended', queryId, outcome });
    outcome$.next(outcome);
    outcome$.complete();
  }

  private refusalOf({ body, extra }: Request): Failure | undefined {
    const extraBytes = extra ? extra.beforeTimeout.length + extra.afterTimeout.length : 0;
    if (body.length + extraBytes > MAX_REQUEST_BYTES) {
      return failure(ERROR.tooLong, `a request is at most ${MAX_REQUEST_BYTES} bytes long`);
    }
    const calls = this.waiting.size + this.sent.size;
    if (calls >= MAX_QUERIES || this.pendingBytes + body.length > MAX_PENDING_BYTES) {
      return failure(ERROR.tooMany, 'too many calls are waiting for answers');
    }
  }
}
