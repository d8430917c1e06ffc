import type { Check } from '../../checking/check.js';
import { Mismatch, Skip } from '../../checking/script.js';
import { encodeInvocation, fits, type Invocation } from '../codec/functions.js';
import { describeOutcome, describeRpc } from '../codec/index.js';
import { REQUEST_SIZES_BIT } from '../codec/rpc/extra.js';
import { TAG } from '../codec/rpc/index.js';
import { ERROR, type Answer, type Request } from '../codec/rpc/messages.js';
import type { Settings } from '../settings.js';
import { ANY_CALL, TestClient } from './client.js';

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

export const rpcChecks: Check<Settings>[] = [
  {
    id: 'rpc/answers',
    rule: 'A request is answered under its query id',
    gate: 'answers',
    *run(context) {
      // A server that is not there is told apart from one that fails.
      if (context.settings.transport === 'tcp') (yield* context.connect()).socket.close();
      yield* (yield* TestClient.open(context)).ask(1n, ANY_CALL);
    },
  },
  {
    id: 'rpc/unknown-function',
    rule: 'An unknown function is error -2000',
    *run(context) {
      const client = yield* TestClient.open(context);
      client.invoke(1n, { body: Buffer.from('nope') });
      yield* client.errorTo(1n, ERROR.unknownFunction);
    },
  },
  {
    id: 'rpc/many',
    rule: 'Each of many requests in flight is answered once, with all 64 bits of its query id',
    *run(context) {
      const client = yield* TestClient.open(context);
      const ids = new Set(Array.from({ length: 100 }, (_, n) => BigInt(2 * n - 99) << 56n));
      for (const queryId of ids) client.invoke(queryId, ANY_CALL);
      while (ids.size > 0) {
        const message = yield* client.next();
        if (message?.type === 'answer' && ids.delete(message.queryId)) continue;
        throw new Mismatch(`${ids.size} more answers`, message ? describeRpc(message) : 'none');
      }
    },
  },
  {
    id: 'rpc/zero-query-id',
    rule: 'Query id 0 is answered with an error',
    *run(context) {
      const client = yield* TestClient.open(context);
      client.invoke(0n, ANY_CALL);
      yield* client.errorTo(0n);
    },
  },
  {
    id: 'headers/passed-over',
    rule: 'An actor id and flags before a request do not change its answer',
    *run(context) {
      const client = yield* TestClient.open(context);
      const bare = describeOutcome(yield* client.ask(1n, ANY_CALL));
      for (const [n, words] of [ACTOR, FLAGS, BOTH, [...FLAGS, ...ACTOR]].entries()) {
        client.invokeWith(BigInt(n + 2), ...words);
        const wrapped = yield* client.answerTo(BigInt(n + 2));
        if (wrapped.type === 'error' && wrapped.code === ERROR.wrongActor) continue;
        if (describeOutcome(wrapped) !== bare) throw new Mismatch(bare, describeOutcome(wrapped));
      }
    },
  },
  ...Object.entries(REPEATS).map(([name, words]): Check<Settings> => ({
    id: `headers/repeated-${name}`,
    rule: 'A request with two actor ids or two sets of flags is answered with an error',
    *run(context) {
      const client = yield* TestClient.open(context);
      client.invokeWith(1n, ...words);
      yield* client.errorTo(1n);
    },
  })),
  {
    id: 'headers/only-asked-for',
    rule: "A result's Extra has only fields that the request's Extra asked for",
    *run(context) {
      const client = yield* TestClient.open(context);
      for (const flags of [0, 1 << REQUEST_SIZES_BIT]) {
        const extra = { flags, beforeTimeout: NOTHING, afterTimeout: NOTHING };
        const got =
          (yield* client.ask(BigInt(flags + 1), { ...ANY_CALL, extra })).extra?.flags ?? 0;
        if (got & ~flags) throw new Mismatch(`flags within ${flags}`, `flags ${got}`);
      }
    },
  },
  {
    id: 'cancel/unknown',
    rule: 'A cancellation of an unknown query id is ignored',
    *run(context) {
      const client = yield* TestClient.open(context);
      client.send({ type: 'cancel', queryId: 7n });
      yield* client.ask(1n, ANY_CALL);
    },
  },
  {
    id: 'shutdown/no-request-after-fin',
    rule: 'A request after rpcClientWantsFin ends the connection',
    *run(context) {
      if (context.settings.transport === 'udp') throw new Skip('UDP has no way to close');
      const client = yield* TestClient.open(context);
      client.send({ type: 'clientWantsFin' });
      client.invoke(1n, ANY_CALL);
      yield* client.expectClose();
    },
  },
  {
    id: 'service/large',
    rule: 'A message of many packets or datagrams comes back whole',
    *run(context) {
      const client = yield* TestClient.toService(context);
      const call = { name: 'echo', text: context.random.bytes(20_001) } as const;
      expectFit(call, yield* client.ask(1n, request(call)));
    },
  },
  {
    id: 'service/out-of-order',
    rule: 'A slow request does not hold up the next',
    *run(context) {
      const client = yield* TestClient.toService(context);
      const call = { name: 'sleep', ms: 700 } as const;
      client.invoke(1n, request(call));
      yield* client.ask(2n, ANY_CALL);
      expectFit(call, yield* client.answerTo(1n));
    },
  },
  {
    id: 'service/time-out',
    rule: 'A request that outlives its time-out is error -4000 or -3000',
    *run(context) {
      const client = yield* TestClient.toService(context);
      client.invoke(1n, request({ name: 'sleep', ms: 5000 }, 200));
      yield* client.errorTo(1n, ERROR.serverTimeout, ERROR.timeout);
    },
  },
  ...(['answered', 'cancelled', 'finished'] as const).map((fate): Check<Settings> => ({
    id: `long-poll/${fate}`,
    rule: {
      answered: 'A long poll is answered when its key is set',
      cancelled: 'A long poll that was cancelled is not answered',
      finished: 'rpcClientWantsFin ends a long poll with error -3000',
    }[fate],
    *run(context) {
      const [client, writer] = [
        yield* TestClient.toService(context),
        yield* TestClient.open(context),
      ];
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
