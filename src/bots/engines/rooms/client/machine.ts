import { assign, emit, enqueueActions, setup } from 'xstate';
import type { Tagged } from '../../../../actors/journal.js';
import type { LinkEvent } from '../../../../actors/link.js';
import type { Random } from '../../../../actors/random.js';

export const PATIENCE_MS = 15_000;
export const MAX_QUEUED = 256;
const FAREWELL_MS = 2000;
/** Even a slow talker signs in and finds its rooms briskly. */
const BRISK_PAUSES = 8;
const BRISK_MS = 400;

/** One request, or several that need no answer. None at all lets a turn pass. */
export interface Batch {
  readonly type: 'batch';
  readonly requests: readonly Tagged[];
}

/** The client is to say goodbye, once all that is queued has been sent. */
export interface Leave {
  readonly type: 'leave';
  readonly failure?: string;
}

export type Ending = Leave | { readonly type: 'unanswered' | 'disconnected' };

export interface ClientInput {
  /** The last requests, after which the server is to close. */
  readonly goodbye: () => readonly Tagged[];
  readonly meanPauseMs: number;
  readonly random: Random;
}

interface Context extends ClientInput {
  readonly queue: readonly Batch[];
  readonly pauses: number;
  readonly ending: Ending;
}

export const batchOf = (requests: Tagged | readonly Tagged[]): Batch => ({
  type: 'batch',
  requests: 'type' in requests ? [requests] : requests,
});

/** The client's side of any chat over TCP: one request at a time, with a pause before each. */
export const client = setup({
  types: {
    input: {} as ClientInput,
    context: {} as Context,
    events: {} as Batch | Leave | LinkEvent | { type: 'connected' | 'answered' | 'silence' },
    emitted: {} as Batch | { type: 'turn' },
    output: {} as Ending,
  },
  delays: {
    pause: ({ context: { meanPauseMs, pauses, random } }) => {
      const meanMs = pauses <= BRISK_PAUSES ? Math.min(meanPauseMs, BRISK_MS) : meanPauseMs;
      return Math.round(meanMs * (0.5 + random.fraction()));
    },
    patience: PATIENCE_MS,
    farewell: FAREWELL_MS,
  },
  guards: {
    hasSpace: ({ context }) => context.queue.length < MAX_QUEUED,
    hasQueued: ({ context }) => context.queue.length > 0,
    isToLeave: ({ context }) => context.ending.type === 'leave',
    hasNoGoodbye: ({ context }) => context.goodbye().length === 0,
  },
  actions: {
    sendQueued: enqueueActions(({ context, enqueue }) => {
      const [next, ...queue] = context.queue;
      if (next) enqueue.emit(next);
      enqueue.assign({ queue });
    }),
  },
}).createMachine({
  id: 'client',
  context: ({ input }) => ({ ...input, queue: [], pauses: 0, ending: { type: 'disconnected' } }),
  output: ({ context }) => context.ending,
  initial: 'connecting',
  on: {
    batch: {
      guard: 'hasSpace',
      actions: assign({ queue: ({ context, event }) => [...context.queue, event] }),
    },
    leave: { actions: assign({ ending: ({ event }) => event }) },
    disconnected: { target: '.lost', actions: assign({ ending: { type: 'disconnected' } }) },
  },
  states: {
    connecting: { on: { connected: 'idle' } },
    idle: {
      entry: assign({ pauses: ({ context }) => context.pauses + 1 }),
      always: [
        { guard: 'hasQueued', target: 'awaitingAnswer', actions: 'sendQueued' },
        { guard: 'isToLeave', target: 'leaving' },
      ],
      on: { batch: { target: 'awaitingAnswer', actions: emit(({ event }) => event) } },
      after: { pause: { actions: emit({ type: 'turn' }) } },
    },
    awaitingAnswer: {
      on: { answered: 'idle' },
      after: { patience: { target: 'lost', actions: assign({ ending: { type: 'unanswered' } }) } },
    },
    leaving: {
      entry: emit(({ context }) => batchOf(context.goodbye())),
      always: { guard: 'hasNoGoodbye', target: 'left' },
      on: { disconnected: 'left' },
      after: { farewell: 'left' },
    },
    left: { type: 'final' },
    lost: { type: 'final' },
  },
});
