import type { Timer } from '../../../actors/clock.js';
import type { Host } from '../../../actors/host.js';
import { asksFor, NO_RESULT_BIT } from '../codec/rpc/extra.js';
import {
  ERROR,
  failure,
  MAX_TIMEOUT_MS,
  type Answer,
  type Invoke,
  type Request,
} from '../codec/rpc/messages.js';
import type { Note, Settlement } from '../notes.js';
import type { Channel } from './channel.js';

/** Requests in progress on one connection. */
export const MAX_QUERIES = 10_000;

/** A request that is still being worked on. */
export interface Work {
  /** It waits for something that may never happen, so a shutdown does not wait for it. */
  readonly longPoll: boolean;
  /** Called once, however the request ends. */
  cancel(): void;
}

/** Returns the answer, or else the work that will later call `answer`. */
export type Service = (request: Request, answer: (answer: Answer) => void) => Answer | Work;

/** Keeps a service to so much work in all, over all its connections. */
export function limited(service: Service, maxWork: number): Service {
  let working = 0;
  return (request, answer) => {
    const work = service(request, answer);
    if ('type' in work) return work;
    if (working >= maxWork) {
      work.cancel();
      return failure(ERROR.tooMany, `the server holds at most ${maxWork} requests`);
    }
    working++;
    const cancel = (): void => {
      working--;
      work.cancel();
    };
    return { ...work, cancel };
  };
}

export function timeoutOf({ timeoutMs = MAX_TIMEOUT_MS }: Request): number {
  return Math.min(timeoutMs, MAX_TIMEOUT_MS);
}

interface Query {
  readonly work: Work;
  readonly timer: Timer;
  readonly silent: boolean;
}

/** The requests of one connection, at the server. Each is settled once. */
export class Queries {
  private readonly open = new Map<bigint, Query>();

  constructor(
    private readonly host: Host<Note>,
    private readonly channel: Channel,
    private readonly service: Service,
  ) {}

  get size(): number {
    return this.open.size;
  }

  has(queryId: bigint): boolean {
    return this.open.has(queryId);
  }

  begin({ queryId, request }: Invoke): void {
    if (this.open.size >= MAX_QUERIES) {
      return this.refuse(queryId, ERROR.tooMany, `at most ${MAX_QUERIES} requests at once`);
    }
    this.host.note({ type: 'took', peer: this.channel.peer, queryId });
    const silent = asksFor(request.extra, NO_RESULT_BIT);
    const work = this.service(request, (answer) => this.end(queryId, answer));
    if ('type' in work) return this.settle(queryId, work, silent);
    const timer = this.host.clock.after(timeoutOf(request), () =>
      this.end(queryId, failure(ERROR.serverTimeout, 'server time-out')),
    );
    this.open.set(queryId, { work, timer, silent });
  }

  /** Answers a request that was not begun. */
  refuse(queryId: bigint, code: number, text: string): void {
    this.channel.send({ type: 'answer', queryId, answer: failure(code, text) });
  }

  /** An unknown id is ignored: the answer may be on its way. */
  end(queryId: bigint, ending: Answer | 'cancelled' | 'dropped'): void {
    const query = this.open.get(queryId);
    if (!query) return;
    this.open.delete(queryId);
    query.timer.cancel();
    query.work.cancel();
    if (typeof ending === 'string') this.note(queryId, ending);
    else this.settle(queryId, ending, query.silent);
  }

  endLongPolls(): void {
    for (const [queryId, { work }] of this.open) {
      if (work.longPoll) this.end(queryId, failure(ERROR.timeout, 'the connection is finishing'));
    }
  }

  dropAll(): void {
    for (const queryId of this.open.keys()) this.end(queryId, 'dropped');
  }

  private settle(queryId: bigint, answer: Answer, silent: boolean): void {
    this.note(queryId, answer.type === 'result' ? 'answered' : 'failed');
    if (!silent) this.channel.send({ type: 'answer', queryId, answer });
  }

  private note(queryId: bigint, how: Settlement): void {
    this.host.note({ type: 'settled', peer: this.channel.peer, queryId, how });
  }
}
