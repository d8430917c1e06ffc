import { defer, finalize, map } from 'rxjs';
import { ofType } from '../../../../actors/operators.js';
import { FUNCTION, functionOf } from '../../codec/functions.js';
import { NO_RESULT_BIT } from '../../codec/rpc/extra.js';
import { ERROR, failure } from '../../codec/rpc/messages.js';
import type { RpcClient } from '../client/index.js';
import type { Service } from '../queries.js';

/** Passes each request to its actor, counted from 1. One that names none goes to the first. */
export function proxy(actors: readonly RpcClient[]): Service {
  return ({ actorId, extra, ...request }) => {
    const client = actors[Number(actorId ?? 0n) - (actorId ? 1 : 0)];
    if (!client) return failure(ERROR.wrongActor, `there is no actor ${actorId}`);
    // The proxy needs the result even if its client does not, to know when the request is over.
    const onward = extra && { ...extra, flags: extra.flags & ~(1 << NO_RESULT_BIT) };
    const answer$ = defer(() => {
      const { queryId, outcome$ } = client.call({ ...request, extra: onward });
      return outcome$.pipe(finalize(() => client.cancel(queryId)));
    }).pipe(
      ofType('result', 'error'),
      map((answer) => {
        const lost = answer.type === 'error' && answer.code === ERROR.lost;
        return lost ? { ...answer, code: ERROR.noConnection } : answer;
      }),
    );
    return { longPoll: functionOf(request.body) === FUNCTION.wait, answer$ };
  };
}
