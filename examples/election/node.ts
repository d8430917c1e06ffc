// One node of a leader election in the manner of Raft.
import { assign, emit, enqueueActions, setup } from 'xstate';

export type Message = { type: 'ask' | 'vote' | 'lead'; term: number; from: string };

interface Input {
  name: string;
  majority: number;
  buggy: boolean;
  /** It votes once in each term, on entering it, so this is all that it must know after a crash. */
  term: number;
  patienceMs(): number;
}

export const node = setup({
  types: {
    input: {} as Input,
    context: {} as Input & { voters: string[]; votedFor?: string },
    events: {} as Message,
    // Without `to`, a message goes to all.
    emitted: {} as { type: 'send'; message: Message; to?: string } | { type: 'save'; term: number },
  },
  delays: { patience: ({ context }) => context.patienceMs() },
  guards: {
    isNewer: ({ context, event }) => event.term > context.term,
    isCurrent: ({ context, event }) => event.term === context.term,
    isAskedAgain: ({ context, event }) =>
      event.term === context.term && event.from === context.votedFor,
    hasMajority: ({ context }) => context.voters.length >= context.majority,
  },
  actions: {
    stand: enqueueActions(({ context: { name, term: last }, enqueue }) => {
      const term = last + 1;
      enqueue.assign({ term, voters: [name], votedFor: name });
      enqueue.emit({ type: 'save', term });
    }),
    ask: emit(({ context: { name, term } }) => ({
      type: 'send',
      message: { type: 'ask', term, from: name },
    })),
    vote: enqueueActions(({ context: { name }, event: { term, from }, enqueue }) => {
      enqueue.assign({ term, votedFor: from });
      enqueue.emit({ type: 'save', term });
      enqueue.emit({ type: 'send', message: { type: 'vote', term, from: name }, to: from });
    }),
    countVote: assign({
      // The bug: a vote that comes twice is counted twice.
      voters: ({ context: { voters, buggy }, event: { from } }) =>
        buggy || !voters.includes(from) ? [...voters, from] : voters,
    }),
    follow: assign(({ event: { term, from } }) => ({ term, votedFor: from })),
    announce: emit(({ context: { name, term } }) => ({
      type: 'send',
      message: { type: 'lead', term, from: name },
    })),
  },
}).createMachine({
  id: 'node',
  context: ({ input }) => ({ ...input, voters: [] }),
  initial: 'following',
  on: {
    ask: [
      { guard: 'isNewer', target: '.following', actions: 'vote' },
      { guard: 'isAskedAgain', actions: 'vote' },
    ],
    lead: [
      { guard: 'isNewer', target: '.following', actions: 'follow' },
      { guard: 'isCurrent', target: '.following' },
    ],
  },
  states: {
    following: { after: { patience: 'standing' } },
    standing: {
      entry: 'stand',
      always: { guard: 'hasMajority', target: 'leading' },
      after: { patience: { target: 'standing', reenter: true } },
      on: { vote: { guard: 'isCurrent', actions: 'countVote' } },
      initial: 'asking',
      // A question or its answer may be lost.
      states: { asking: { entry: 'ask', after: { 100: { target: 'asking', reenter: true } } } },
    },
    leading: {
      entry: 'announce',
      after: { 200: { target: 'leading', reenter: true } },
    },
  },
});
