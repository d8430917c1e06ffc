import type { Check } from '../../checking/check.js';
import { checksWith, Mismatch, Skip } from '../../checking/script.js';
import { encodeInvocation, fits, type Invocation } from '../codec/functions.js';
import { describeOutcome, describeRpc } from '../codec/index.js';
import { ERROR, REQUEST_SIZES_BIT, TAG, type Answer, type Request } from '../codec/rpc/index.js';
import type { Settings } from '../settings.js';
import { ANY_CALL, open, openService } from './client.js';

const NOTHING = Buffer.alloc(0);
const ACTOR = [TAG.destActor, 1, 0];
const FLAGS = [TAG.destFlags, 0];
const BOTH = [TAG.destActorFlags, 1, 0, 0];

const request = (call: Invocation, timeoutMs?: number): Request => ({
  body: encodeInvocation(call),
  timeoutMs,
});

function expectFit(call: Invocation, answer: Answer): void {
  if (answer.type === 'result' && fits(call, answer.body)) return;
  throw new Mismatch(`the result of ${call.name}`, describeOutcome(answer));
}

/** Each is an error of its own, not the one for an unknown function. */
const REPEATS = {
  actor: [...ACTOR, ...ACTOR],
  flags: [...FLAGS, ...FLAGS],
  both: [...ACTOR, ...BOTH],
};

const opened = checksWith(open);
const served = checksWith(openService);

export const rpcChecks: Check<Settings>[] = [
  {
    id: 'rpc/answers',
    rule: 'A request is answered under its query id',
    gate: 'answers',
    *run(context) {
      // A server that is not there is told apart from one that fails.
      if (context.settings.transport === 'tcp') (yield* context.connect()).socket.close();
      yield* (yield* open(context)).ask(1n, ANY_CALL);
    },
  },
  opened('rpc/unknown-function', 'An unknown function is error -2000', function* (client) {
    client.invoke(1n, { body: Buffer.from('nope') });
    yield* client.errorTo(1n, ERROR.unknownFunction);
  }),
  opened(
    'rpc/many',
    'Each of many requests in flight is answered once, with all 64 bits of its query id',
    function* (client) {
      const ids = new Set(Array.from({ length: 100 }, (_, n) => BigInt(2 * n - 99) << 56n));
      for (const queryId of ids) client.invoke(queryId, ANY_CALL);
      while (ids.size > 0) {
        const message = yield* client.next();
        if (message?.type === 'answer' && ids.delete(message.queryId)) continue;
        throw new Mismatch(`${ids.size} more answers`, message ? describeRpc(message) : 'none');
      }
    },
  ),
  opened('rpc/zero-query-id', 'Query id 0 is answered with an error', function* (client) {
    client.invoke(0n, ANY_CALL);
    yield* client.errorTo(0n);
  }),
  opened(
    'headers/passed-over',
    'An actor id and flags before a request do not change its answer',
    function* (client) {
      const bare = describeOutcome(yield* client.ask(1n, ANY_CALL));
      for (const [n, words] of [ACTOR, FLAGS, BOTH, [...FLAGS, ...ACTOR]].entries()) {
        client.invokeWith(BigInt(n + 2), ...words);
        const wrapped = yield* client.answerTo(BigInt(n + 2));
        if (wrapped.type === 'error' && wrapped.code === ERROR.wrongActor) continue;
        if (describeOutcome(wrapped) !== bare) throw new Mismatch(bare, describeOutcome(wrapped));
      }
    },
  ),
  ...Object.entries(REPEATS).map(([name, words]) =>
    opened(
      `headers/repeated-${name}`,
      'A request with two actor ids or two sets of flags is answered with an error',
      function* (client) {
        client.invokeWith(1n, ...words);
        yield* client.errorTo(1n);
      },
    ),
  ),
  opened(
    'headers/only-asked-for',
    "A result's Extra has only fields that the request's Extra asked for",
    function* (client) {
      for (const flags of [0, 1 << REQUEST_SIZES_BIT]) {
        const extra = { flags, beforeTimeout: NOTHING, afterTimeout: NOTHING };
        const got =
          (yield* client.ask(BigInt(flags + 1), { ...ANY_CALL, extra })).extra?.flags ?? 0;
        if (got & ~flags) throw new Mismatch(`flags within ${flags}`, `flags ${got}`);
      }
    },
  ),
  opened('cancel/unknown', 'A cancellation of an unknown query id is ignored', function* (client) {
    client.send({ type: 'cancel', queryId: 7n });
    yield* client.ask(1n, ANY_CALL);
  }),
  {
    id: 'shutdown/no-request-after-fin',
    rule: 'A request after rpcClientWantsFin ends the connection',
    *run(context) {
      if (context.settings.transport === 'udp') throw new Skip('UDP has no way to close');
      const client = yield* open(context);
      client.send({ type: 'clientWantsFin' });
      client.invoke(1n, ANY_CALL);
      yield* client.expectClose();
    },
  },
  {
    id: 'service/large',
    rule: 'A message of many packets or datagrams comes back whole',
    *run(context) {
      const client = yield* openService(context);
      const call = { name: 'echo', text: context.random.bytes(20_001) } as const;
      expectFit(call, yield* client.ask(1n, request(call)));
    },
  },
  served('service/out-of-order', 'A slow request does not hold up the next', function* (client) {
    const call = { name: 'sleep', ms: 700 } as const;
    client.invoke(1n, request(call));
    yield* client.ask(2n, ANY_CALL);
    expectFit(call, yield* client.answerTo(1n));
  }),
  served(
    'service/time-out',
    'A request that outlives its time-out is error -4000 or -3000',
    function* (client) {
      client.invoke(1n, request({ name: 'sleep', ms: 5000 }, 200));
      yield* client.errorTo(1n, ERROR.serverTimeout, ERROR.timeout);
    },
  ),
  ...(['answered', 'cancelled', 'finished'] as const).map((fate): Check<Settings> => ({
    id: `long-poll/${fate}`,
    rule: {
      answered: 'A long poll is answered when its key is set',
      cancelled: 'A long poll that was cancelled is not answered',
      finished: 'rpcClientWantsFin ends a long poll with error -3000',
    }[fate],
    *run(context) {
      const [client, writer] = [yield* openService(context), yield* open(context)];
      // Not from the seed: an earlier run may have set that key.
      const key = context.host.secrets.bytes(8).toString('hex');
      const set = { name: 'set', key, value: 'new' } as const;
      client.invoke(1n, request({ name: 'wait', key, version: 0 }));
      if (fate === 'cancelled') client.send({ type: 'cancel', queryId: 1n });
      yield* client.ask(2n, ANY_CALL);
      if (fate === 'finished') {
        client.send({ type: 'clientWantsFin' });
        return yield* client.errorTo(1n, ERROR.timeout, ERROR.serverTimeout);
      }
      expectFit(set, yield* writer.ask(1n, request(set)));
      if (fate === 'answered') expectFit(set, yield* client.answerTo(1n));
      else yield* client.ask(3n, ANY_CALL);
    },
  })),
];
