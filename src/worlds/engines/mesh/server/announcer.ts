import { emit, setup } from 'xstate';
import type { Rules } from '../rules.js';

/** Says when a node sends heartbeats and routing updates to its neighbours. */
export const announcer = setup({
  types: {
    input: {} as Rules,
    context: {} as Rules,
    events: {} as { type: 'changed' },
    emitted: {} as { type: 'heartbeat' | 'update' },
  },
  delays: {
    heartbeat: ({ context }) => context.heartbeatMs ?? 0,
    period: ({ context }) => context.periodMs,
    damping: ({ context }) => context.triggerMs ?? 0,
  },
  guards: {
    hasHeartbeats: ({ context }) => context.heartbeatMs !== undefined,
    hasTriggers: ({ context }) => context.triggerMs !== undefined,
  },
  actions: { heartbeat: emit({ type: 'heartbeat' }), update: emit({ type: 'update' }) },
}).createMachine({
  id: 'announcer',
  context: ({ input }) => input,
  type: 'parallel',
  states: {
    heartbeats: {
      initial: 'off',
      states: {
        off: { always: { guard: 'hasHeartbeats', target: 'beating' } },
        beating: {
          after: { heartbeat: { target: 'beating', reenter: true, actions: 'heartbeat' } },
        },
      },
    },
    periodic: {
      initial: 'waiting',
      states: {
        waiting: { after: { period: { target: 'waiting', reenter: true, actions: 'update' } } },
      },
    },
    triggered: {
      initial: 'quiet',
      states: {
        quiet: { on: { changed: { guard: 'hasTriggers', target: 'gathering' } } },
        gathering: { after: { damping: { target: 'quiet', actions: 'update' } } },
      },
    },
  },
});
