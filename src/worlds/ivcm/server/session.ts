import { assign, emit, setup } from 'xstate';
import { KEY_TIMEOUT_MS } from '../rules.js';

interface Context {
  /** Both sides have the other's public key from their keyrings. */
  readonly hasKeyring: boolean;
  /** Both sides are known to have it, from wherever. */
  readonly introduced: boolean;
  /** The peer has chosen a key since we did, and may have dropped ours. */
  readonly superseded: boolean;
  readonly waiting: number;
}

type Heard = { type: 'post' | 'delivered' | 'failed' | 'keyReply' | 'theirKey' };
type Order =
  { type: 'requestKey' | 'offerKey' | 'sendPost' } | { type: 'settle'; failure?: string };

const fail = (failure: string) =>
  ({ target: 'closed', actions: ['doubt', 'count', { type: 'settle', params: failure }] }) as const;

/**
 * Our posts to one peer. They go under a key that we chose, which stays right even when both sides
 * choose one at the same moment. After any failure the session starts afresh.
 */
export const session = setup({
  types: {
    input: {} as { hasKeyring: boolean },
    context: {} as Context,
    events: {} as Heard,
    emitted: {} as Order,
  },
  delays: { keyTimeout: KEY_TIMEOUT_MS },
  guards: {
    hasPost: ({ context }) => context.waiting > 0,
    hasPostAndKey: ({ context }) => context.waiting > 0 && context.introduced,
    superseded: ({ context }) => context.superseded,
  },
  actions: {
    requestKey: emit({ type: 'requestKey' }),
    offerKey: emit({ type: 'offerKey' }),
    sendPost: emit({ type: 'sendPost' }),
    settle: emit((_, failure: string | undefined) => ({ type: 'settle' as const, failure })),
    queue: assign({ waiting: ({ context }) => context.waiting + 1 }),
    count: assign({ waiting: ({ context }) => context.waiting - 1 }),
    introduce: assign({ introduced: true }),
    doubt: assign({ introduced: ({ context }) => context.hasKeyring }),
    supersede: assign({ superseded: true }),
    renew: assign({ superseded: false }),
  },
}).createMachine({
  id: 'session',
  context: ({ input: { hasKeyring } }) => ({
    hasKeyring,
    introduced: hasKeyring,
    superseded: false,
    waiting: 0,
  }),
  initial: 'closed',
  on: { post: { actions: 'queue' }, theirKey: { actions: 'supersede' } },
  states: {
    closed: {
      always: [
        { guard: 'hasPostAndKey', target: 'offeringKey' },
        { guard: 'hasPost', target: 'requestingKey' },
      ],
    },
    requestingKey: {
      entry: 'requestKey',
      on: {
        delivered: 'awaitingKey',
        keyReply: { actions: 'introduce' },
        failed: fail('no answer to the request for its public key'),
      },
    },
    awaitingKey: {
      always: { guard: 'hasPostAndKey', target: 'offeringKey' },
      after: { keyTimeout: fail('its public key never came') },
      on: { keyReply: { actions: 'introduce' } },
    },
    offeringKey: {
      entry: ['renew', 'offerKey'],
      on: { delivered: 'sending', failed: fail('the session key was not acknowledged') },
    },
    sending: {
      entry: 'sendPost',
      on: {
        delivered: { target: 'open', actions: ['count', { type: 'settle', params: undefined }] },
        failed: fail('a fragment was not acknowledged'),
      },
    },
    open: {
      always: [
        { guard: 'superseded', target: 'closed' },
        { guard: 'hasPost', target: 'sending' },
      ],
    },
  },
});
