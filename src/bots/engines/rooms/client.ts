import { enqueueActions, setup } from 'xstate';
import type { Tagged, Verdict } from '../../../actors/journal.js';
import type { Outgoing } from '../../../actors/wire.js';
import type { Chatter, Routine, Step } from './user.js';

const PATIENCE_MS = 15_000;
const FAREWELL_MS = 2000;

/** What sets one bot apart from another. */
export interface Persona<M> {
  readonly routine: Routine<M>;
  /** Its last requests, after which the server is to close. */
  goodbye(): readonly M[];
  /** Sees each message from the server, and may queue errands. */
  react?(reply: M): void;
}

/** The machine passes messages on without looking into them. */
type User = Omit<Chatter<Tagged>, 'format'>;

export interface Input {
  readonly me: User;
  readonly persona: Persona<Tagged>;
  readonly pauseMs: () => number;
  readonly finish: (verdict: Verdict) => void;
}

interface Context extends Input {
  /** Set when the routine has returned. */
  readonly ending?: { readonly failure: string | void };
}

const requestsOf = (step: Step<Tagged>): readonly Tagged[] => ('type' in step ? [step] : step);

function tally({ counts: { said, told, refused } }: User): string {
  return `sent ${said} and received ${told} messages${refused ? `; ${refused} refused` : ''}`;
}

const chat = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as Tagged,
    emitted: {} as Outgoing<Tagged>,
  },
  delays: {
    pause: ({ context }) => context.pauseMs(),
    patience: PATIENCE_MS,
    farewell: ({ context }) => (context.persona.goodbye().length > 0 ? FAREWELL_MS : 0),
  },
  guards: {
    hasErrand: ({ context }) => context.me.errands.length > 0,
    isWaiting: ({ context }) => context.me.isWaiting,
    isAnswered: ({ context }) => !context.me.isWaiting,
    isThrough: ({ context }) => context.ending !== undefined,
    isDismissed: ({ context }) => context.me.isDismissed,
  },
  actions: {
    act: enqueueActions(({ context: { me, persona }, enqueue }) => {
      const errand = me.errands.shift();
      const next = errand ? { value: errand, done: false as const } : persona.routine.next();
      if (next.done) enqueue.assign({ ending: { failure: next.value } });
      for (const request of next.done ? persona.goodbye() : requestsOf(next.value)) {
        const message = me.sends(request);
        if (message) enqueue.emit({ type: 'send', message });
      }
    }),
    hear: ({ context: { me, persona }, event }) => {
      me.heard(event);
      persona.react?.(event);
    },
    report: ({ context: { me, ending, finish } }) =>
      finish({ ok: !ending?.failure, text: ending?.failure || tally(me) }),
    giveUp: ({ context: { me, finish } }, text: string) =>
      finish({ ok: false, text: `${text}; ${tally(me)}` }),
    withdraw: ({ context: { me, finish } }) => finish({ ok: me.name !== '', text: me.lastWord }),
  },
});

const lost = (text: string) =>
  ({ target: '#client.lost', actions: { type: 'giveUp', params: text } }) as const;

/** The client's side of any chat over TCP: one request at a time, while it listens throughout. */
export const client = chat.createMachine({
  id: 'client',
  context: ({ input }) => input,
  initial: 'thinking',
  on: {
    typed: {},
    disconnected: [{ guard: 'isDismissed', target: '.dismissed' }, lost('was disconnected')],
    '*': { actions: 'hear' },
  },
  states: {
    thinking: { after: { pause: 'acting' }, always: { guard: 'hasErrand', target: 'acting' } },
    acting: {
      entry: 'act',
      always: [
        { guard: 'isThrough', target: 'leaving' },
        { guard: 'isWaiting', target: 'awaitingAnswer' },
        { target: 'thinking' },
      ],
    },
    awaitingAnswer: {
      after: { patience: lost(`had no answer for ${PATIENCE_MS / 1000} s`) },
      always: { guard: 'isAnswered', target: 'thinking' },
    },
    leaving: { after: { farewell: 'done' }, on: { disconnected: 'done' } },
    done: { type: 'final', entry: 'report' },
    dismissed: { type: 'final', entry: 'withdraw' },
    lost: { type: 'final' },
  },
});
