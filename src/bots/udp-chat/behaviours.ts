import { assign, setup } from 'xstate';
import type { Random } from '../../actors/random.js';
import type { Note } from '../../worlds/engines/stop-and-wait/notes.js';
import type { Content } from '../../worlds/udp-chat/codec/index.js';
import { MAX_NAME_LENGTH } from '../../worlds/udp-chat/codec/texts.js';
import { PRIVATE, PUBLIC } from '../../worlds/udp-chat/notes.js';
import type { Terminal } from './client/index.js';
import type { Wish } from './client/session.js';

export interface Behaviour {
  readonly summary: string;
  /** The private chat that it proposes, once it has talked in public. */
  readonly hosts?: 'centralised' | 'decentralised';
  readonly refuses?: boolean;
  /** What it asks for, against the rules, on entering each kind of room. */
  readonly blunders?: Readonly<Record<string, readonly Content[]>>;
}

interface Input {
  readonly terminal: Terminal;
  readonly behaviour: Behaviour;
  readonly name: string;
  readonly messages: number;
  readonly stayMs: number;
  readonly remark: () => string;
  readonly random: Random;
}

interface Context extends Input {
  readonly said: number;
  readonly refusals: number;
  readonly proposals: number;
}

const MAX_REFUSALS = 5;
const MAX_PROPOSALS = 3;
const GUESTS = 2;

const habit = setup({
  types: { input: {} as Input, context: {} as Context, events: {} as Note | { type: 'ready' } },
  delays: {
    thought: ({ context }) => context.random.int(400, 1400),
    answer: 4000,
    boredom: ({ context }) => context.stayMs,
  },
  guards: {
    mayRetry: ({ context }) => context.refusals < MAX_REFUSALS,
    isBehind: ({ context }) => context.terminal.backlog > 0,
    moreToSay: ({ context }) => context.said < context.messages,
    isPrivate: ({ context }) => context.terminal.actor.getSnapshot().matches({ online: 'private' }),
    isInvited: ({ context }) =>
      context.terminal.actor.getSnapshot().matches({ online: { public: 'invited' } }),
    wouldHost: ({ context }) =>
      Boolean(context.behaviour.hosts) && context.proposals < MAX_PROPOSALS,
    aboutPublic: ({ event }) => 'room' in event && event.room === PUBLIC,
    aboutPrivate: ({ event }) => 'room' in event && event.room !== PUBLIC,
  },
  actions: {
    wish: ({ context }, type: 'who' | 'leave' | 'logout') => context.terminal.wish({ type }),
    login: ({ context: { terminal, name, refusals, random } }) => {
      const other = (): string => name.slice(0, MAX_NAME_LENGTH - 4) + random.int(2, 9999);
      terminal.wish({ type: 'login', text: refusals > 0 ? other() : name });
    },
    say: ({ context }) => context.terminal.wish({ type: 'say', text: context.remark() }),
    answer: ({ context }) =>
      context.terminal.wish({ type: context.behaviour.refuses ? 'decline' : 'join' }),
    propose: ({ context: { terminal, behaviour, random }, event }) => {
      const names = event.type === 'listed' ? random.shuffled(event.names).slice(0, GUESTS) : [];
      const wish: Wish = { type: 'propose', names, isDirect: behaviour.hosts === 'decentralised' };
      if (names.length > 0) terminal.wish(wish);
    },
    blunder: ({ context: { terminal, behaviour } }, room: string) =>
      behaviour.blunders?.[room]?.forEach((content) => terminal.request(content)),
    countSaid: assign({ said: ({ context }) => context.said + 1 }),
    countRefusal: assign({ refusals: ({ context }) => context.refusals + 1 }),
    countProposal: assign({ proposals: ({ context }) => context.proposals + 1 }),
    settleIn: assign({ said: 0, proposals: MAX_PROPOSALS }),
  },
});

const wish = (type: 'who' | 'leave' | 'logout') => ({ type: 'wish', params: type }) as const;
const blunder = (room: string) => ({ type: 'blunder', params: room }) as const;

/** A bot: it talks in whichever room it is in, may host a chat, and leaves when all is quiet. */
export const habits = habit.createMachine({
  id: 'habits',
  context: ({ input }) => ({ ...input, said: 0, refusals: 0, proposals: 0 }),
  initial: 'starting',
  on: { gone: '.gone' },
  states: {
    starting: { on: { ready: 'connecting' } },
    connecting: {
      entry: 'login',
      on: {
        named: { target: 'present', actions: blunder(PUBLIC) },
        refused: [
          { guard: 'mayRetry', target: 'connecting', reenter: true, actions: 'countRefusal' },
          { target: 'leaving' },
        ],
      },
    },
    present: {
      initial: 'talking',
      on: {
        notice: { guard: 'isInvited', target: '.talking', actions: 'answer' },
        joined: {
          guard: 'aboutPrivate',
          target: '.talking',
          actions: ['settleIn', blunder(PRIVATE)],
        },
      },
      states: {
        talking: {
          after: {
            thought: [
              { guard: 'isBehind', target: 'talking', reenter: true },
              {
                guard: 'moreToSay',
                target: 'talking',
                reenter: true,
                actions: ['say', 'countSaid'],
              },
              { guard: 'isPrivate', target: 'partingWords' },
              { guard: 'wouldHost', target: 'hosting' },
              { target: 'idling' },
            ],
          },
        },
        hosting: {
          entry: [wish('who'), 'countProposal'],
          initial: 'listing',
          after: { answer: 'talking' },
          states: {
            listing: {
              on: { listed: { guard: 'aboutPublic', target: 'asked', actions: 'propose' } },
            },
            asked: {},
          },
        },
        partingWords: { after: { thought: { target: 'talking', actions: wish('leave') } } },
        idling: { after: { boredom: '#habits.leaving' } },
      },
    },
    leaving: { entry: wish('logout') },
    gone: { type: 'final' },
  },
});

export const BLUNDERS: Readonly<Record<string, readonly Content[]>> = {
  [PUBLIC]: [
    { type: 'invite', text: 'nobody at all' },
    { type: 'quit' },
    // Everybody, who may be more than a chat holds.
    { type: 'invite' },
  ],
  [PRIVATE]: [{ type: 'message', text: 'Can anybody out there hear me?' }],
};
