import { assign, setup } from 'xstate';
import type { Verdict } from '../../actors/journal.js';
import type { Random } from '../../actors/random.js';
import type { Link } from '../../worlds/udp-p2p/server/link.js';
import type { Transfers } from '../../worlds/udp-p2p/server/transfers.js';

/** The shortest time between two looks at whether the peer is done. */
const LOOK_MS = 100;

/** One thing to send. */
export type Task = (transfers: Transfers) => unknown;

interface Input {
  readonly errands: readonly Task[];
  readonly random: Random;
  /** How long the peer must be silent before the bot hangs up. */
  readonly stayMs: number;
  readonly finish: (verdict: Verdict) => void;
}

interface Context extends Input {
  readonly done: number;
  readonly link: Link | undefined;
}

type Heard =
  { type: 'connected'; link: Link } | { type: 'sent' | 'told' } | { type: 'ended'; text: string };

/** Sends one thing after another, and again whatever a lost connection cut short. */
export const errands = setup({
  types: { input: {} as Input, context: {} as Context, events: {} as Heard },
  delays: {
    pause: ({ context }) => context.random.int(200, 900),
    stay: ({ context }) => Math.max(context.stayMs, LOOK_MS),
  },
  guards: {
    allDone: ({ context }) => context.done === context.errands.length,
    isReceiving: ({ context }) => context.link?.transfers?.inbox.isReceiving ?? false,
  },
  actions: {
    keepLink: assign({ link: ({ event }) => ('link' in event ? event.link : undefined) }),
    run: ({ context: { link, errands, done }, self }) => {
      const transfers = link?.transfers;
      if (!transfers) return;
      errands[done]?.(transfers);
      transfers.whenSent(() => self.send({ type: 'sent' }));
    },
    count: assign({ done: ({ context }) => context.done + 1 }),
    disconnect: ({ context }) => context.link?.disconnect(),
    finish: ({ context: { done, errands, finish }, event }) =>
      event.type === 'ended' && finish({ ok: done === errands.length, text: event.text }),
  },
}).createMachine({
  id: 'errands',
  context: ({ input }) => ({ ...input, done: 0, link: undefined }),
  initial: 'connecting',
  on: {
    connected: { target: '.pausing', actions: 'keepLink' },
    ended: { target: '.done', actions: 'finish' },
  },
  states: {
    connecting: {},
    pausing: { after: { pause: [{ guard: 'allDone', target: 'staying' }, { target: 'sending' }] } },
    sending: { entry: 'run', on: { sent: { target: 'pausing', actions: 'count' } } },
    staying: {
      on: { told: { target: 'staying', reenter: true } },
      after: {
        stay: [{ guard: 'isReceiving', target: 'staying', reenter: true }, { target: 'leaving' }],
      },
    },
    leaving: { entry: 'disconnect' },
    done: { type: 'final' },
  },
});
