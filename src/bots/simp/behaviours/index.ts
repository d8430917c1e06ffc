import { assertEvent, assign, emit, setup } from 'xstate';
import type { Verdict } from '../../../actors/journal.js';
import type { Address } from '../../../actors/network.js';
import type { Random } from '../../../actors/random.js';
import type { Command, Ended } from '../../../worlds/simp/server/session.js';
import type { UserEvent } from '../../../worlds/simp/server/user.js';
import { remark } from '../../engines/small-talk.js';

const MAX_REDIALS = 12;
/** The wait for a reply, after which the caller speaks anyway. */
const REPLY_MS = 3000;

interface Input {
  /** Whom to call, in turn, before the server. */
  readonly others: readonly Address[];
  readonly server: Address;
  readonly messages: number;
  readonly random: Random;
}

interface Context extends Input {
  /** Its messages so far, and how many they will be when it is done with this chat. */
  readonly said: number;
  readonly quota: number;
  readonly redials: number;
  /** Its last message has yet to be acknowledged. */
  readonly isBehind: boolean;
  readonly last?: Ended;
}

/** Somebody who makes calls, and in each chat takes turns with the partner. */
export const caller = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as UserEvent,
    emitted: {} as Command,
    output: {} as Verdict,
  },
  delays: {
    thought: ({ context }) => context.random.int(200, 900),
    redial: ({ context }) => context.random.int(2000, 5000),
    reply: REPLY_MS,
  },
  guards: {
    wasBusy: ({ context, event }) => {
      assertEvent(event, 'ended');
      return event.ending === 'busy' && context.redials < MAX_REDIALS;
    },
    moreCalls: ({ context }) => context.others.length > 0,
    isBehind: ({ context }) => context.isBehind,
    moreToSay: ({ context }) => context.said < context.quota,
  },
  actions: {
    call: emit(({ context }) => ({ type: 'call', address: context.others[0] ?? context.server })),
    say: emit(({ context: { random, said } }) => ({ type: 'say', text: remark(random, said + 1) })),
    countSaid: assign({ said: ({ context }) => context.said + 1, isBehind: true }),
    countRedial: assign({ redials: ({ context }) => context.redials + 1 }),
    nextCall: assign({ others: ({ context }) => context.others.slice(1) }),
    settleIn: assign({ quota: ({ context }) => context.said + context.messages, isBehind: false }),
  },
}).createMachine({
  id: 'caller',
  context: ({ input }) => ({ ...input, said: 0, quota: 0, redials: 0, isBehind: false }),
  output: ({ context: { last, said } }) => ({
    ok: last?.ending === 'left' || (last?.ending === 'closed' && said > 0),
    text: last?.text ?? '',
  }),
  initial: 'starting',
  states: {
    starting: { on: { ready: 'onCall' } },
    onCall: {
      entry: 'call',
      initial: 'ringing',
      on: {
        confirmed: { actions: assign({ isBehind: false }) },
        ended: [
          { guard: 'moreCalls', target: 'waiting', actions: 'nextCall' },
          { guard: 'wasBusy', target: 'waiting', actions: 'countRedial' },
          { target: 'done', actions: assign({ last: ({ event }) => event }) },
        ],
      },
      states: {
        ringing: { on: { connected: { target: 'thinking', actions: 'settleIn' } } },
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
        leaving: { entry: emit({ type: 'leave' }) },
      },
    },
    waiting: { after: { redial: 'onCall' } },
    done: { type: 'final' },
  },
});
