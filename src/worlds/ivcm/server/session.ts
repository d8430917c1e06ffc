import { assign, emit, enqueueActions, setup } from 'xstate';
import type { Post } from '../../engines/mesh/notes.js';
import { KEY_TIMEOUT_MS } from '../rules.js';

interface Context {
  /** Both sides have the other's public key from their keyrings. */
  readonly hasKeyring: boolean;
  /** Both sides are known to have it, from wherever. */
  readonly introduced: boolean;
  /** That dates from an earlier post, and the peer may have restarted since. */
  readonly mayBeForgotten: boolean;
  /** The peer has chosen a key since we did, and may have dropped ours. */
  readonly superseded: boolean;
  /** The first is the one under way. */
  readonly posts: readonly Post[];
}

export type SessionEvent =
  | { type: 'post'; post: Post }
  | { type: 'delivered' | 'failed' | 'keyRequest' | 'keyReply' | 'theirKey' };
export type Step = { type: 'requestKey' } | { type: 'offerKey' } | { type: 'sendPost'; post: Post };

const fail = (failure: string) =>
  ({ target: 'closed', actions: ['doubt', { type: 'settle', params: failure }] }) as const;

/**
 * Our posts to one peer. They go under a key that we chose, which stays right even when both sides
 * choose one at the same moment. A peer may restart unnoticed, and a post that has begun cannot be
 * sent again without the risk of a copy. So only posts that follow one another share a key.
 */
export const session = setup({
  types: {
    input: {} as { hasKeyring: boolean },
    context: {} as Context,
    events: {} as SessionEvent,
    emitted: {} as Step | { type: 'settled'; post: Post; failure?: string },
  },
  delays: { keyTimeout: KEY_TIMEOUT_MS },
  guards: {
    hasPost: ({ context }) => context.posts.length > 0,
    hasPostAndKey: ({ context }) => context.posts.length > 0 && context.introduced,
    goesOn: ({ context }) => context.posts.length > 0 && !context.superseded,
    mayBeForgotten: ({ context }) => context.mayBeForgotten,
  },
  actions: {
    sendPost: enqueueActions(({ context: { posts }, enqueue }) => {
      if (posts[0]) enqueue.emit({ type: 'sendPost', post: posts[0] });
    }),
    settle: enqueueActions(({ context, enqueue }, failure: string | undefined) => {
      const [post, ...posts] = context.posts;
      enqueue.assign({ posts });
      if (post) enqueue.emit({ type: 'settled', post, failure });
    }),
    introduce: assign({ introduced: true }),
    doubt: assign({ introduced: ({ context }) => context.hasKeyring, mayBeForgotten: false }),
  },
}).createMachine({
  id: 'session',
  context: ({ input: { hasKeyring } }) => ({
    hasKeyring,
    introduced: hasKeyring,
    mayBeForgotten: false,
    superseded: false,
    posts: [],
  }),
  initial: 'closed',
  on: {
    post: { actions: assign({ posts: ({ context, event }) => [...context.posts, event.post] }) },
    // Our reply is ahead of our posts, while the reply to a request of ours might wait behind a file.
    keyRequest: { actions: assign({ introduced: true, mayBeForgotten: true }) },
    theirKey: { actions: assign({ superseded: true }) },
  },
  states: {
    closed: {
      always: [
        { guard: 'hasPostAndKey', target: 'offeringKey' },
        { guard: 'hasPost', target: 'requestingKey' },
      ],
    },
    requestingKey: {
      entry: emit({ type: 'requestKey' }),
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
      entry: [assign({ superseded: false }), emit({ type: 'offerKey' })],
      on: {
        delivered: 'sending',
        failed: [
          { guard: 'mayBeForgotten', target: 'closed', actions: 'doubt' },
          fail('the session key was not acknowledged'),
        ],
      },
    },
    sending: {
      entry: 'sendPost',
      on: {
        delivered: { target: 'open', actions: { type: 'settle', params: undefined } },
        failed: fail('a fragment was not acknowledged'),
      },
    },
    open: {
      entry: assign({ mayBeForgotten: ({ context }) => !context.hasKeyring }),
      always: [{ guard: 'goesOn', target: 'sending' }, { target: 'closed' }],
    },
  },
});
