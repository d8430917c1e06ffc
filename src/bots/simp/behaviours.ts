import { assign, setup } from 'xstate';
import type { Verdict } from '../../actors/journal.js';
import type { Address } from '../../actors/network.js';
import type { Random } from '../../actors/random.js';
import type { Ending, User } from '../../worlds/simp/server/user.js';

const MAX_REDIALS = 12;
/** The wait for a reply, after which the caller speaks anyway. */
const REPLY_MS = 3000;

interface Input {
  readonly user: User;
  /** Whom to call, in turn. */
  readonly addresses: readonly Address[];
  readonly messages: number;
  readonly remark: () => string;
  readonly random: Random;
  readonly finish: (verdict: Verdict) => void;
}

interface Context extends Input {
  readonly said: number;
  readonly redials: number;
}

type Heard =
  { type: 'ready' | 'opened' | 'told' } | { type: 'ended'; ending: Ending; text: string };

/** Somebody who makes calls, and in each chat takes turns with the partner. */
export const caller = setup({
  types: { input: {} as Input, context: {} as Context, events: {} as Heard },
  delays: {
    thought: ({ context }) => context.random.int(200, 900),
    redial: ({ context }) => context.random.int(2000, 5000),
    reply: REPLY_MS,
  },
  guards: {
    wasBusy: ({ context, event }) =>
      event.type === 'ended' && event.ending === 'busy' && context.redials < MAX_REDIALS,
    moreCalls: ({ context }) => context.addresses.length > 1,
    isOccupied: ({ context }) => !context.user.isFree,
    isBehind: ({ context }) => context.user.backlog > 0,
    moreToSay: ({ context }) => context.said < context.messages,
  },
  actions: {
    call: ({ context: { user, addresses } }) => addresses[0] && user.call(addresses[0]),
    say: ({ context }) => context.user.say(context.remark()),
    leave: ({ context }) => context.user.wish({ type: 'leave' }),
    countSaid: assign({ said: ({ context }) => context.said + 1 }),
    countRedial: assign({ redials: ({ context }) => context.redials + 1 }),
    nextCall: assign({ addresses: ({ context }) => context.addresses.slice(1), said: 0 }),
    finish: ({ context, event }) => {
      if (event.type !== 'ended') return;
      const { ending, text } = event;
      context.finish({ ok: ending === 'left' || ending === 'closed', text });
    },
  },
}).createMachine({
  id: 'caller',
  context: ({ input }) => ({ ...input, said: 0, redials: 0 }),
  initial: 'starting',
  states: {
    starting: { on: { ready: 'onCall' } },
    onCall: {
      entry: 'call',
      initial: 'ringing',
      on: {
        ended: [
          { guard: 'moreCalls', target: 'waiting', actions: 'nextCall' },
          { guard: 'wasBusy', target: 'waiting', actions: 'countRedial' },
          { target: 'done', actions: 'finish' },
        ],
      },
      states: {
        ringing: { on: { opened: 'thinking' } },
        thinking: {
          after: {
            thought: [
              { guard: 'isBehind', target: 'listening' },
              { guard: 'moreToSay', target: 'listening', actions: ['say', 'countSaid'] },
              { target: 'leaving' },
            ],
          },
        },
        listening: { after: { reply: 'thinking' }, on: { told: 'thinking' } },
        leaving: { entry: 'leave' },
      },
    },
    waiting: {
      after: {
        redial: [{ guard: 'isOccupied', target: 'waiting', reenter: true }, { target: 'onCall' }],
      },
    },
    done: { type: 'final' },
  },
});
