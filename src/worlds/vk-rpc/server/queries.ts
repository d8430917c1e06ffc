import { count, defer, finalize, Subject, type Observable, type Subscription } from 'rxjs';
import type { Timer } from '../../../actors/clock.js';
import type { Host } from '../../../actors/host.js';
import { SharedLimit } from '../../engines/shared-limit.js';
import {
  asksFor,
  ERROR,
  failure,
  NO_RESULT_BIT,
  refusal,
  type Answer,
  type Invoke,
  type Request,
  type RpcMessage,
} from '../codec/rpc/index.js';
import type { Note } from '../notes.js';
import { MAX_QUERIES, timeoutOf } from '../rules/index.js';

/** A request that is answered later. Subscribing begins the work, and unsubscribing cancels it. */
interface Work {
  /** It waits for something that may never happen, so a shutdown does not wait for it. */
  readonly longPoll: boolean;
  readonly answer$: Observable<Answer>;
}

/** One connection, to a service that keeps each to its share. */
export interface Client {
  whenGone(run: () => void): void;
}

export type Service = (request: Request, client: Client) => Answer | Work;

interface WorkLimit {
  readonly total: number;
  readonly share: number;
  /** Counts the bytes of the requests, and not their number. */
  readonly inBytes?: boolean;
}

/** Keeps a service to so much work in all, and each client to its share of that. */
export function limited(service: Service, { total, share, inBytes }: WorkLimit): Service {
  const limit = new SharedLimit<Client, Work>({ total, share });
  const text = `there is room for ${total} ${inBytes ? 'bytes of ' : ''}requests, and ${share} from one connection`;
  return (request, client) => {
    const work = service(request, client);
    if ('type' in work) return work;
    const cost = inBytes ? request.body.length : 1;
    if (!limit.admits(client, cost)) return failure(ERROR.tooMany, text);
    const answer$ = defer(() => (limit.take(client, work, cost), work.answer$));
    return { ...work, answer$: answer$.pipe(finalize(() => limit.delete(work))) };
  };
}

interface Query {
  readonly longPoll: boolean;
  readonly silent: boolean;
  readonly timer: Timer;
  readonly working: Subscription;
}

/** The requests of one connection, at the server. Each is settled once. */
export class Queries implements Client {
  readonly sent$ = new Subject<RpcMessage>();
  /** A request came with the id of one that is in progress. */
  readonly idReused$ = new Subject<{ type: 'idReused' }>();
  readonly open = new Map<bigint, Query>();

  constructor(
    private readonly host: Host<Note>,
    private readonly peer: string,
    private readonly service: Service,
  ) {}

  begin({ queryId, request }: Invoke): void {
    const { host, peer, open } = this;
    if (open.has(queryId)) return this.idReused$.next({ type: 'idReused' });
    if (open.size >= MAX_QUERIES) {
      const text = `at most ${MAX_QUERIES} requests at once`;
      return this.sent$.next(refusal({ queryId }, ERROR.tooMany, text));
    }
    host.note({ type: 'took', peer, queryId });
    const silent = asksFor(request.extra, NO_RESULT_BIT);
    const work = this.service(request, this);
    if ('type' in work) return this.settle(queryId, work, silent);
    const working = host.subscribe(work.answer$, (answer) => this.end(queryId, answer));
    const timer = host.clock.after(timeoutOf(request), () =>
      this.end(queryId, failure(ERROR.serverTimeout, 'server time-out')),
    );
    open.set(queryId, { longPoll: work.longPoll, silent, working, timer });
  }

  /** An unknown id is ignored: the answer may be on its way. */
  end(queryId: bigint, ending: Answer | 'cancelled' | 'dropped'): void {
    const query = this.open.get(queryId);
    if (!query) return;
    this.open.delete(queryId);
    query.timer.cancel();
    query.working.unsubscribe();
    this.settle(queryId, ending, query.silent);
  }

  whenGone(run: () => void): void {
    this.host.subscribe(this.sent$.pipe(count()), run);
  }

  endLongPolls(): void {
    for (const [queryId, { longPoll }] of this.open) {
      if (longPoll) this.end(queryId, failure(ERROR.timeout, 'the connection is finishing'));
    }
  }

  dropAll(): void {
    for (const queryId of this.open.keys()) this.end(queryId, 'dropped');
    this.sent$.complete();
  }

  private settle(queryId: bigint, ending: Answer | 'cancelled' | 'dropped', silent: boolean): void {
    const isAnswer = typeof ending !== 'string';
    const how = isAnswer ? (ending.type === 'result' ? 'answered' : 'failed') : ending;
    this.host.note({ type: 'settled', peer: this.peer, queryId, how });
    if (isAnswer && !silent) this.sent$.next({ type: 'answer', queryId, answer: ending });
  }
}
