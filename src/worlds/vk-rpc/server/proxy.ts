import { defer, finalize, map } from 'rxjs';
import { ofType } from '../../../actors/operators.js';
import { FUNCTION, functionOf } from '../codec/functions.js';
import { ERROR, failure, NO_RESULT_BIT, type Answer } from '../codec/rpc/index.js';
import type { RpcClient } from './client.js';
import type { Service } from './queries.js';

/** Passes each request to its actor, counted from 1. One that names none goes to the first. */
export function proxy(actors: readonly RpcClient[]): Service {
  return ({ actorId, extra, ...request }) => {
    const client = actors[Number(actorId ?? 0n) - (actorId ? 1 : 0)];
    if (!client) return failure(ERROR.wrongActor, `there is no actor ${actorId}`);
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
