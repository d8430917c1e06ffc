import { defer, finalize, map } from 'rxjs';
import { ofType } from '../../../actors/operators.js';
import { FUNCTION, functionOf } from '../codec/functions.js';
import { ERROR, failure, NO_RESULT_BIT, type Answer } from '../codec/rpc/index.js';
import { MAX_QUERIES } from '../rules/index.js';
import { MAX_PENDING_BYTES, type RpcClient } from './client.js';
import { limited, type Service } from './queries.js';

/** All clients' calls to an actor go through one connection, so they share its limits. */
const CALLS = { total: MAX_QUERIES, share: MAX_QUERIES / 4 };
const BYTES = { total: MAX_PENDING_BYTES, share: MAX_PENDING_BYTES / 2, inBytes: true };

/** Passes each request to its actor, counted from 1. One that names none goes to the first. */
export function proxy(actors: readonly RpcClient[]): Service {
  const services = actors.map((actor) => limited(limited(forwarding(actor), CALLS), BYTES));
  return ({ actorId, ...request }, client) => {
    const service = services[Number(actorId ?? 0n) - (actorId ? 1 : 0)];
    return service?.(request, client) ?? failure(ERROR.wrongActor, `there is no actor ${actorId}`);
  };
}

function forwarding(client: RpcClient): Service {
  return ({ extra, ...request }) => {
    // The proxy needs the result even if its client does not, to know when the request is over.
    const onward = extra && { ...extra, flags: extra.flags & ~(1 << NO_RESULT_BIT) };
    const outcome$ = defer(() => {
      const call = client.call({ ...request, extra: onward });
      return call.outcome$.pipe(finalize(() => client.cancel(call.queryId)));
    });
    const answer$ = outcome$.pipe(ofType('result', 'error'), map(relayed));
    return { longPoll: functionOf(request.body) === FUNCTION.wait, answer$ };
  };
}

function relayed(answer: Answer): Answer {
  const isLost = answer.type === 'error' && answer.code === ERROR.lost;
  return isLost ? { ...answer, code: ERROR.noConnection } : answer;
}
