import { assign, emit, setup, type AnyStateMachine } from 'xstate';
import { send } from '../../../actors/effects.js';
import type { Host } from '../../../actors/host.js';
import type { Random } from '../../../actors/random.js';
import { messageOf } from '../../../worlds/crp/codec/index.js';
import type { Settings } from '../../../worlds/crp/settings.js';
import type { ProgramConfig } from '../../../worlds/world.js';
import { sequence, taskTypes, type Behaviour } from '../../engines/rooms/behaviours/index.js';
import { batchOf } from '../../engines/rooms/client/machine.js';
import { remark } from '../../engines/small-talk.js';
import { requestsOf, sessionWith, userIdOf } from '../client.js';

/** A bot keeps inviting until it has this many sessions. */
const SESSIONS = 2;

interface CrpInput {
  readonly id: string;
  readonly requests: ReturnType<typeof requestsOf>;
  readonly remarks: number;
  readonly random: Random;
  /** Picks a member of the run, and gives its id if it is another bot. */
  readonly pickUser: (random: Random) => string | undefined;
}

export function crpBehaviour(
  { name, random }: Host,
  { settings, roster }: ProgramConfig<Settings>,
  tasks: readonly AnyStateMachine[],
): Behaviour<CrpInput> {
  const id = userIdOf({ name, settings });
  const requests = requestsOf(id, settings.password?.reveal());
  const pickUser: CrpInput['pickUser'] = (drawn) => {
    const member = drawn.pick(roster);
    return member.bot && userIdOf(member) !== id ? userIdOf(member) : undefined;
  };
  const input = { id, requests, remarks: settings.remarks, random, pickUser };
  return { tasks, input, goodbye: () => [requests.account('QUIT')] };
}

export const signIn = sequence<CrpInput>('signIn', {
  registering: ({ requests }) => requests.account('REG'),
  signingIn: ({ requests }) => requests.account('SIGN'),
});

const talk = { guard: 'isInSession', target: 'talking' } as const;
const nextRound = [
  { guard: 'hasRoundsLeft', target: 'choosing' },
  { guard: 'isInSession', target: 'closing' },
  { target: 'done' },
] as const;

/** In each round it may invite somebody, and talks in one of its sessions. */
export const chat = setup({
  types: taskTypes<{ rounds: number; said: number; candidate?: string | undefined }, CrpInput>(),
  guards: {
    hasRoundsLeft: ({ context }) => context.rounds < context.remarks,
    isInSession: ({ event }) => event.user.partners.size > 0,
    wantsSession: ({ context: { candidate }, event: { user } }) =>
      candidate !== undefined && user.partners.size < SESSIONS && !sessionWith(user, candidate),
  },
  actions: {
    pick: assign({ candidate: ({ context }) => context.pickUser(context.random) }),
    invite: send(({ context }) => context.requests.invite(context.candidate ?? '', 'I have news')),
    talk: send(({ context: { requests, random, said }, event: { user } }) => {
      const session = random.pick(user.rooms);
      return requests.within(session, user.partners.get(session), 'TXT', remark(random, said));
    }),
    // QUIT closes the others.
    closeFirst: emit(({ context: { requests }, event: { user } }) =>
      batchOf([...user.partners].slice(0, 1).map((first) => requests.within(...first, 'CLOSE'))),
    ),
  },
}).createMachine({
  id: 'chat',
  context: ({ input }) => ({ ...input, rounds: 0, said: 0 }),
  initial: 'starting',
  states: {
    starting: { on: { turn: nextRound } },
    choosing: {
      entry: ['pick', assign({ rounds: ({ context }) => context.rounds + 1 })],
      always: [{ guard: 'wantsSession', target: 'inviting' }, talk, { target: 'waiting' }],
    },
    inviting: { entry: 'invite', on: { turn: [talk, { target: 'waiting' }] } },
    waiting: { entry: emit(batchOf([])), on: { turn: [talk, ...nextRound] } },
    talking: {
      entry: [assign({ said: ({ context }) => context.said + 1 }), 'talk'],
      on: { turn: nextRound },
    },
    closing: { entry: 'closeFirst', on: { turn: 'done' } },
    done: { type: 'final' },
  },
});

/** With nobody to invite, it only waits. */
export const lurk = chat.provide({ actions: { pick: () => undefined } });

const offline = (id: string): string => `z${id.slice(-9)}`;

export const clumsy = sequence<CrpInput>('clumsy', {
  registeringBadId: () => requestsOf('x').account('REG'),
  registeringAnother: ({ id }) => requestsOf(offline(id)).account('REG'),
  registering: ({ requests }) => requests.account('REG'),
  signingIn: ({ requests }) => requests.account('SIGN'),
  invitingNobody: ({ requests }) => requests.invite('nobody'),
  invitingOffline: ({ requests, id }) => requests.invite(offline(id)),
  posingAsAnother: ({ id }) => requestsOf(offline(id)).invite(id, 'I am somebody else'),
  talkingInNoSession: ({ requests }) => requests.within('S99999', '', 'TXT', 'Is this thing on?'),
  sendingNonsense: () => messageOf('malformed', { body: 'HELLO' }),
});
