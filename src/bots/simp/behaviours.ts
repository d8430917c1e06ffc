import { assertEvent, assign, emit, setup } from 'xstate';
import type { Verdict } from '../../actors/journal.js';
import type { Address } from '../../actors/network.js';
import type { Random } from '../../actors/random.js';
import type { Command } from '../../worlds/simp/server/session.js';
import type { UserEvent } from '../../worlds/simp/server/user.js';
import { remark } from '../engines/small-talk.js';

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
  /** Its messages in this chat, and in all. */
  readonly said: number;
  readonly remarks: number;
  readonly redials: number;
  /** Its last message has yet to be acknowledged. */
  readonly isBehind: boolean;
  readonly verdict: Verdict;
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
    moreToSay: ({ context }) => context.said < context.messages,
  },
  actions: {
    call: emit(({ context }) => ({ type: 'call', address: context.others[0] ?? context.server })),
    say: emit(({ context }) => ({
      type: 'say',
      text: remark(context.random, context.remarks + 1),
    })),
    countSaid: assign(({ context: { said, remarks } }) => ({
      said: said + 1,
      remarks: remarks + 1,
      isBehind: true,
    })),
    countRedial: assign({ redials: ({ context }) => context.redials + 1 }),
    nextCall: assign({
      others: ({ context }) => context.others.slice(1),
      said: 0,
      isBehind: false,
    }),
  },
}).createMachine({
  id: 'caller',
  context: ({ input }) => ({
    ...input,
    said: 0,
    remarks: 0,
    redials: 0,
    isBehind: false,
    verdict: { ok: false, text: '' },
  }),
  output: ({ context }) => context.verdict,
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
          {
            target: 'done',
            actions: assign(({ event: { ending, text } }) => ({
              verdict: { ok: ending === 'left' || ending === 'closed', text },
            })),
          },
        ],
      },
      states: {
        ringing: { on: { connected: 'thinking' } },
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
