import { assertEvent, assign, emit, enqueueActions, setup } from 'xstate';
import type { Verdict } from '../../actors/journal.js';
import type { Random } from '../../actors/random.js';
import {
  decodeEntry,
  encodeInvocation,
  fits,
  type StoreEntry,
} from '../../worlds/vk-rpc/codec/functions.js';
import { describeOutcome } from '../../worlds/vk-rpc/codec/index.js';
import type { Outcome, Request } from '../../worlds/vk-rpc/codec/rpc/index.js';
import type { Settings } from '../../worlds/vk-rpc/settings.js';
import { endingOf } from '../../worlds/vk-rpc/view/tally.js';
import type { Behaviour, Task } from './behaviours.js';

interface Input {
  readonly name: string;
  readonly behaviour: Behaviour;
  readonly settings: Settings;
  readonly random: Random;
}

interface Context extends Input {
  readonly made: number;
  readonly inFlight: number;
  readonly wrong: number;
  readonly firstWrong?: string | false;
  readonly lastAnswerMs: number;
  readonly seen?: StoreEntry;
}

interface Call {
  readonly type: 'call';
  readonly task: Task;
  readonly request: Request;
}

export type Ended = { type: 'ended'; call: Call; outcome: Outcome; askedMs: number; atMs: number };

/** Keeps some calls in flight until it has made them all. The protocol is the caller's affair. */
export const load = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as Ended | { type: 'due' | 'shutDown' },
    emitted: {} as Call | { type: 'finish' },
    output: {} as Verdict,
  },
  guards: {
    allMade: ({ context }) => context.made === context.settings.calls,
    neverPauses: ({ context }) => context.settings.pause === 0,
    noneInFlight: ({ context }) => context.inFlight === 0,
    serverGone: ({ context, event }) => event.type === 'ended' && isServerGone(context, event),
    keyQuiet: ({ context: { behaviour, seen }, event }) =>
      event.type === 'ended' && entryIn(behaviour, event)?.version === (seen?.version ?? 0),
  },
  actions: {
    schedule: enqueueActions(({ context: { random, settings }, enqueue }, calls: number) => {
      for (let n = 0; n < calls; n++) {
        const delay = settings.pause > 0 ? random.int(0, settings.pause) : undefined;
        enqueue.raise({ type: 'due' }, { delay });
      }
    }),
    call: enqueueActions(({ context, enqueue }) => {
      const { behaviour, settings, inFlight } = context;
      const made = context.made + 1;
      enqueue.assign({ made, inFlight: inFlight + 1 });
      enqueue.emit(nextCall(context));
      // rpcClientWantsFin follows the last call, unless it would end a poll.
      if (made === settings.calls && !behaviour.watches) enqueue.emit({ type: 'finish' });
    }),
    learn: assign(({ context, event }) => {
      assertEvent(event, 'ended');
      const { call, outcome, atMs } = event;
      const isWrong = isServerGone(context, event) || !isExpected(call, outcome);
      const complaint = isWrong && `${call.task.call.name} got ${describeOutcome(outcome)}`;
      return {
        inFlight: context.inFlight - 1,
        wrong: context.wrong + Number(isWrong),
        firstWrong: context.firstWrong || complaint,
        lastAnswerMs: outcome.type === 'result' ? atMs : context.lastAnswerMs,
        seen: entryIn(context.behaviour, event) ?? context.seen,
      };
    }),
    finish: emit({ type: 'finish' }),
  },
}).createMachine({
  id: 'load',
  context: ({ input }) => ({ ...input, made: 0, inFlight: 0, wrong: 0, lastAnswerMs: -1 }),
  output: ({ context: { made, wrong, firstWrong } }) => ({
    ok: wrong === 0 && made > 0,
    text: wrong > 0 ? `${wrong} of ${made} calls went wrong: ${firstWrong}` : `made ${made} calls`,
  }),
  initial: 'calling',
  on: { shutDown: { target: '.finishing', actions: 'finish' } },
  states: {
    calling: {
      initial: 'pausing',
      entry: {
        type: 'schedule',
        params: ({ context: { behaviour, settings } }) =>
          behaviour.watches ? 1 : settings.inFlight,
      },
      always: { guard: 'allMade', target: 'finishing' },
      on: {
        ended: [
          { guard: 'serverGone', target: 'finishing', actions: 'learn' },
          { guard: 'keyQuiet', target: 'finishing', actions: 'learn' },
          { guard: 'neverPauses', actions: ['learn', 'call'] },
          { actions: ['learn', { type: 'schedule', params: 1 }] },
        ],
      },
      states: {
        pausing: { on: { due: { target: 'awaitingAnswers', actions: 'call' } } },
        awaitingAnswers: {
          always: { guard: 'noneInFlight', target: 'pausing' },
          on: { due: { actions: 'call' } },
        },
      },
    },
    finishing: {
      always: { guard: 'noneInFlight', target: 'done' },
      on: { ended: { actions: 'learn' } },
    },
    done: { type: 'final', entry: 'finish' },
  },
});

function nextCall({ name, behaviour, settings, random, made, seen }: Context): Call {
  const { size, timeout, actors } = settings;
  const task = behaviour.next({ random, size, seen, label: `${name}/${made + 1}` });
  const { call, tl2, timeoutMs = timeout } = task;
  // A key lives on the first actor, which takes the requests that name none.
  const actorId = actors > 0 && !('key' in call) ? BigInt(random.int(1, actors)) : undefined;
  return { type: 'call', task, request: { actorId, timeoutMs, tl2, body: encodeInvocation(call) } };
}

/** With nothing answered for a whole time-out, the server is taken to be gone. */
function isServerGone(context: Context, { outcome, askedMs, atMs }: Ended): boolean {
  const waitedOut = atMs - askedMs >= context.settings.timeout - 1;
  return outcome.type === 'error' && waitedOut && context.lastAnswerMs < askedMs;
}

function entryIn({ watches }: Behaviour, { outcome }: Ended): StoreEntry | undefined {
  return watches && outcome.type === 'result' ? decodeEntry(outcome.body) : undefined;
}

function isExpected({ task: { call, tl2, timeoutMs }, request }: Call, outcome: Outcome): boolean {
  if (outcome.type === 'cancelled') return true;
  if (outcome.type === 'result') {
    return tl2 ? outcome.body.equals(request.body.subarray(4)) : fits(call, outcome.body);
  }
  // A shutdown, too, ends a long poll with a time-out.
  return endingOf(outcome) === 'timedOut' && (call.name === 'wait' || timeoutMs !== undefined);
}
