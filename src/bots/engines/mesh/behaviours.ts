import { assign, emit, setup } from 'xstate';

/** How long a bot looks for somebody to write to, and how often. */
export const PATIENCE_MS = 15_000;
const GLANCE_MS = 500;

interface Input {
  readonly count: number;
  readonly pauseMs: () => number;
  readonly hasCompany: () => boolean;
}

/** A bot's posts, one after another. */
export const errands = setup({
  types: {
    input: {} as Input,
    context: {} as Input & { done: number },
    events: {} as { type: 'settled' },
    emitted: {} as { type: 'post'; number: number },
  },
  delays: { pause: ({ context }) => context.pauseMs(), glance: GLANCE_MS, patience: PATIENCE_MS },
  guards: {
    allDone: ({ context }) => context.done >= context.count,
    hasCompany: ({ context }) => context.hasCompany(),
  },
  actions: {
    post: emit(({ context }) => ({ type: 'post' as const, number: context.done + 1 })),
    count: assign({ done: ({ context }) => context.done + 1 }),
  },
}).createMachine({
  id: 'errands',
  context: ({ input }) => ({ ...input, done: 0 }),
  initial: 'pausing',
  states: {
    pausing: {
      always: { guard: 'allDone', target: 'done' },
      after: { pause: [{ guard: 'hasCompany', target: 'sending' }, { target: 'lonely' }] },
    },
    lonely: {
      after: { patience: 'done' },
      initial: 'looking',
      states: {
        looking: {
          after: {
            glance: [
              { guard: 'hasCompany', target: '#errands.sending' },
              { target: 'looking', reenter: true },
            ],
          },
        },
      },
    },
    sending: { entry: 'post', on: { settled: { target: 'pausing', actions: 'count' } } },
    done: { type: 'final' },
  },
});
