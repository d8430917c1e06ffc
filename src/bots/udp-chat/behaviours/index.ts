import { assertEvent, assign, emit, enqueueActions, setup } from 'xstate';
import type { Random } from '../../../actors/random.js';
import type { Content } from '../../../worlds/udp-chat/codec/index.js';
import { MAX_NAME_LENGTH } from '../../../worlds/udp-chat/codec/texts.js';
import { PRIVATE, PUBLIC } from '../../../worlds/udp-chat/notes.js';
import { remark } from '../../engines/small-talk.js';
import type { ClientEvent } from '../client/index.js';
import type { Backlog, Command } from '../client/session.js';

export interface Behaviour {
  readonly summary: string;
  /** The private chat that it proposes, once it has talked in public. */
  readonly hosts?: 'centralised' | 'decentralised';
  /** It says a hundred times as much, without stopping to think. */
  readonly floods?: boolean;
  readonly refuses?: boolean;
  readonly ignoresInvitations?: boolean;
  /** What it asks for, against the rules, on entering each kind of room. */
  readonly mistakes?: Readonly<Record<string, readonly Content[]>>;
}

export const BEHAVIOURS: Readonly<Record<string, Behaviour>> = {
  talker: { summary: 'Talks in public, and in any chat that it is invited to' },
  host: { summary: 'Also hosts a chat through the server', hosts: 'centralised' },
  plotter: { summary: 'Also hosts a chat past the server', hosts: 'decentralised' },
  loner: { summary: 'Refuses every invitation', refuses: true },
  dawdler: { summary: 'Leaves every invitation unanswered', ignoresInvitations: true },
  flooder: {
    summary: 'Sends a hundred times `messages`, as fast as it may',
    floods: true,
    refuses: true,
  },
  blunderer: {
    summary: 'Hosts a chat, and makes the mistakes that earn the errors 14 to 17',
    hosts: 'centralised',
    mistakes: {
      // The last invites everybody, who may be more than a chat holds.
      [PUBLIC]: [{ type: 'invite', text: 'nobody at all' }, { type: 'quit' }, { type: 'invite' }],
      [PRIVATE]: [{ type: 'message', text: 'Can anybody out there hear me?' }],
    },
  },
};

interface Input {
  readonly behaviour: Behaviour;
  readonly name: string;
  readonly messages: number;
  readonly stayMs: number;
  readonly random: Random;
}

interface Context extends Input {
  /** Its messages so far, and how many they will be when it is done with this room. */
  readonly said: number;
  readonly quota: number;
  readonly refusals: number;
  readonly proposalsLeft: number;
  readonly isPrivate: boolean;
  readonly isBehind: boolean;
}

const MAX_REFUSALS = 5;
const MAX_PROPOSALS = 3;
const INVITEES = 2;

function isFlooding({ behaviour, said, quota }: Context): boolean {
  return behaviour.floods === true && said < quota;
}

const chat = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as ClientEvent | Backlog,
    emitted: {} as Command,
  },
  delays: {
    thought: ({ context }) => (isFlooding(context) ? 20 : context.random.int(400, 1400)),
    answer: 4000,
    boredom: ({ context }) => context.stayMs,
  },
  guards: {
    mayRetry: ({ context }) => context.refusals < MAX_REFUSALS,
    isBehind: ({ context }) => context.isBehind,
    moreToSay: ({ context }) => context.said < context.quota,
    isPrivate: ({ context }) => context.isPrivate,
    wouldHost: ({ context }) => context.proposalsLeft > 0,
    aboutPublic: ({ event }) => {
      assertEvent(event, ['joined', 'listed']);
      return event.room === PUBLIC;
    },
  },
  actions: {
    login: emit(({ context: { name, refusals, random } }) => ({
      type: 'login',
      text: refusals > 0 ? name.slice(0, MAX_NAME_LENGTH - 4) + random.int(2, 9999) : name,
    })),
    say: emit(({ context: { random, said } }) => ({ type: 'say', text: remark(random, said + 1) })),
    answer: enqueueActions(({ context: { behaviour }, enqueue }) => {
      if (behaviour.ignoresInvitations) return;
      enqueue.emit({ type: behaviour.refuses ? 'decline' : 'join' });
    }),
    propose: enqueueActions(({ context: { behaviour, random }, event, enqueue }) => {
      assertEvent(event, 'listed');
      const text = random.shuffled(event.names).slice(0, INVITEES).join(',');
      const isDirect = behaviour.hosts === 'decentralised';
      if (text) enqueue.emit({ type: 'propose', text, isDirect });
    }),
    makeMistakes: enqueueActions(({ context, enqueue }, room: string) => {
      const packets = context.behaviour.mistakes?.[room] ?? [];
      for (const packet of packets) enqueue.emit({ type: 'request', packet });
    }),
    countSaid: assign({ said: ({ context }) => context.said + 1 }),
    countRefusal: assign({ refusals: ({ context }) => context.refusals + 1 }),
    countProposal: assign({ proposalsLeft: ({ context }) => context.proposalsLeft - 1 }),
    settleIn: assign(({ context: { said, messages } }) => ({
      isPrivate: true,
      quota: said + messages,
      proposalsLeft: 0,
    })),
  },
});

const thinkAgain = { target: 'talking', reenter: true } as const;

/** A bot: it talks in whichever room it is in, may host a chat, and leaves when all is quiet. */
export const talker = chat.createMachine({
  id: 'talker',
  context: ({ input }) => ({
    ...input,
    said: 0,
    quota: input.messages * (input.behaviour.floods ? 100 : 1),
    refusals: 0,
    proposalsLeft: input.behaviour.hosts ? MAX_PROPOSALS : 0,
    isPrivate: false,
    isBehind: false,
  }),
  initial: 'connecting',
  on: { gone: '.gone', backlog: { actions: assign({ isBehind: ({ event }) => event.isBehind }) } },
  states: {
    connecting: {
      entry: 'login',
      on: {
        named: { target: 'present', actions: { type: 'makeMistakes', params: PUBLIC } },
        refused: [
          { guard: 'mayRetry', target: 'connecting', reenter: true, actions: 'countRefusal' },
          { target: 'leaving' },
        ],
      },
    },
    present: {
      initial: 'talking',
      on: {
        invited: { target: '.talking', actions: 'answer' },
        joined: [
          { guard: 'aboutPublic', actions: assign({ isPrivate: false }) },
          { target: '.talking', actions: ['settleIn', { type: 'makeMistakes', params: PRIVATE }] },
        ],
      },
      states: {
        talking: {
          after: {
            thought: [
              { guard: 'isBehind', ...thinkAgain },
              { guard: 'moreToSay', ...thinkAgain, actions: ['say', 'countSaid'] },
              { guard: 'isPrivate', target: 'leavingChat' },
              { guard: 'wouldHost', target: 'hosting' },
              { target: 'idling' },
            ],
          },
        },
        hosting: {
          entry: [emit({ type: 'who' }), 'countProposal'],
          initial: 'listing',
          after: { answer: 'talking' },
          states: {
            listing: {
              on: { listed: { guard: 'aboutPublic', target: 'inviting', actions: 'propose' } },
            },
            inviting: {},
          },
        },
        leavingChat: {
          after: { thought: { target: 'talking', actions: emit({ type: 'leave' }) } },
        },
        idling: { after: { boredom: '#talker.leaving' } },
      },
    },
    leaving: { entry: emit({ type: 'logout' }) },
    gone: { type: 'final' },
  },
});
