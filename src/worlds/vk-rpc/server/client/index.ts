import { map, mergeMap, startWith, Subject, takeUntil, type Observable } from 'rxjs';
import type { Timer } from '../../../../actors/clock.js';
import type { Host } from '../../../../actors/host.js';
import type { RunningMachine } from '../../../../actors/machine.js';
import type { Address } from '../../../../actors/network.js';
import { ofType } from '../../../../actors/operators.js';
import { serverOf } from '../../../config.js';
import type { ProgramConfig } from '../../../world.js';
import {
  ERROR,
  failure,
  MAX_MESSAGE_BYTES,
  MAX_QUERIES,
  timeoutOf,
  type Failure,
  type Outcome,
  type Request,
} from '../../codec/rpc/messages.js';
import type { Note } from '../../notes.js';
import type { Settings } from '../../settings.js';
import type { RpcTransport } from '../channel.js';
import { transportOf } from '../transport.js';
import { caller, type Order } from './caller.js';

/** Leaves room for the headers. */
const MAX_REQUEST_BYTES = MAX_MESSAGE_BYTES - 64;
/** The bodies of all calls that have not ended. */
const MAX_PENDING_BYTES = 2 ** 25;

interface Pending {
  readonly bytes: number;
  readonly timer: Timer;
  readonly outcome$: Subject<Outcome>;
}

export function clientOf(host: Host<Note>, config: ProgramConfig<Settings>): RpcClient {
  return new RpcClient(host, transportOf(host, config.settings, config.address), serverOf(config));
}

/** Makes calls to one server. */
export class RpcClient {
  readonly caller: RunningMachine<typeof caller>;
  private readonly order$ = new Subject<Order>();
  private readonly pending = new Map<bigint, Pending>();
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
    const { emitted$ } = this.caller;
    const hangUp$ = emitted$.pipe(ofType('hangUp'));
    const sent$ = emitted$.pipe(ofType('send'), takeUntil(hangUp$));
    const received$ = emitted$.pipe(
      ofType('dial'),
      mergeMap(() => transport.connect(server)),
      mergeMap((channel) => {
        if (channel.type === 'disconnected') return [channel];
        channel.transmit(sent$.pipe(map(({ message }) => message)));
        return channel.received$.pipe(startWith(channel), takeUntil(hangUp$));
      }),
    );
    this.caller.receive(this.order$, received$);
    host.subscribe(emitted$.pipe(ofType('ended')), (each) => this.end(each.queryId, each.outcome));
  }

  /** `outcome$` gives one value, in a later turn. */
  call(request: Request): { queryId: bigint; outcome$: Observable<Outcome> } {
    const { host, order$ } = this;
    const { body } = request;
    const queryId = ++this.lastId;
    const timeoutMs = timeoutOf(request);
    host.note({ type: 'asked', queryId, body, timeoutMs });
    const refusal = this.refusalOf(request);
    const outcome$ = new Subject<Outcome>();
    // A refusal waits for the clock, so that whoever tries again at once lets answers come in.
    const timer = host.clock.after(refusal ? 0 : timeoutMs, () =>
      refusal ? this.end(queryId, refusal) : order$.next({ type: 'expired', queryId }),
    );
    const bytes = refusal ? 0 : body.length;
    this.pending.set(queryId, { bytes, timer, outcome$ });
    this.pendingBytes += bytes;
    if (!refusal) order$.next({ type: 'call', invoke: { type: 'invoke', queryId, request } });
    return { queryId, outcome$ };
  }

  cancel(queryId: bigint): void {
    if (this.pending.has(queryId)) this.order$.next({ type: 'withdraw', queryId });
  }

  /** Closes the connection gracefully. A later call opens another. */
  finish(): void {
    this.order$.next({ type: 'finish' });
  }

  private end(queryId: bigint, outcome: Outcome): void {
    this.host.note({ type: 'ended', queryId, outcome });
    const call = this.pending.get(queryId);
    if (!call) return;
    this.pending.delete(queryId);
    this.pendingBytes -= call.bytes;
    call.timer.cancel();
    call.outcome$.next(outcome);
    call.outcome$.complete();
  }

  private refusalOf({ body, extra }: Request): Failure | undefined {
    const extraBytes = extra ? extra.beforeTimeout.length + extra.afterTimeout.length : 0;
    if (body.length + extraBytes > MAX_REQUEST_BYTES) {
      return failure(ERROR.tooLong, `a request is at most ${MAX_REQUEST_BYTES} bytes long`);
    }
    if (this.pending.size >= MAX_QUERIES || this.pendingBytes + body.length > MAX_PENDING_BYTES) {
      return failure(ERROR.tooMany, 'too many calls are waiting for answers');
    }
  }
}
