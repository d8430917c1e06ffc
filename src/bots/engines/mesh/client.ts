import { assign, emit, setup } from 'xstate';
import type { Verdict } from '../../../actors/journal.js';
import type { Random } from '../../../actors/random.js';

interface Input {
  readonly count: number;
  readonly pauseMs: number;
  readonly random: Random;
}

interface Context extends Input {
  readonly hasNeighbour: boolean;
  readonly posted: number;
  readonly acknowledged: number;
  readonly lastFailure: string;
}

export function verdictOf({ count, acknowledged, lastFailure }: Context): Verdict {
  const ok = acknowledged === count;
  return {
    ok,
    text: `had ${acknowledged} of ${count} acknowledged${ok ? '' : `: ${lastFailure}`}`,
  };
}

const post = [{ guard: 'hasNeighbour', target: 'sending' }, { target: 'isolated' }] as const;

/** A bot's posts, one after another. */
export const user = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as
      { type: 'neighbours'; hasNeighbour: boolean } | { type: 'settled'; failure?: string },
    emitted: {} as { type: 'post'; number: number },
    output: {} as Verdict,
  },
  delays: {
    pause: ({ context }) => Math.ceil(context.pauseMs * (0.5 + context.random.fraction())),
    // How long it waits for a neighbour, and then for the routes that this one knows.
    patience: 15_000,
    learning: 500,
  },
  guards: {
    allSent: ({ context }) => context.posted >= context.count,
    hasNeighbour: ({ context }) => context.hasNeighbour,
  },
}).createMachine({
  id: 'user',
  context: ({ input }) => ({
    ...input,
    hasNeighbour: false,
    posted: 0,
    acknowledged: 0,
    lastFailure: 'nobody was reachable',
  }),
  output: ({ context }) => verdictOf(context),
  on: { neighbours: { actions: assign({ hasNeighbour: ({ event }) => event.hasNeighbour }) } },
  initial: 'pausing',
  states: {
    pausing: { always: { guard: 'allSent', target: 'done' }, after: { pause: post } },
    isolated: {
      always: { guard: 'hasNeighbour', target: 'learningRoutes' },
      after: { patience: 'done' },
    },
    learningRoutes: { after: { learning: post } },
    sending: {
      entry: emit(({ context }) => ({ type: 'post', number: context.posted + 1 })),
      on: {
        settled: {
          target: 'pausing',
          actions: assign(({ context, event: { failure } }) => ({
            posted: context.posted + 1,
            ...(failure ? { lastFailure: failure } : { acknowledged: context.acknowledged + 1 }),
          })),
        },
      },
    },
    done: { type: 'final' },
  },
});
