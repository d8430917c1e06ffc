import { assign, emit, setup } from 'xstate';
import { send } from '../../../../actors/effects.js';
import { batchOf } from '../client/machine.js';
import { taskTypes } from './index.js';

const TOPICS = ['robots', 'tea', 'mars'];

const entered = [
  { guard: 'wantsAnother', target: 'joining', reenter: true, actions: 'goOn' },
  { target: 'done' },
] as const;

/** Enters the lobby and one more room, and makes those that are not there. */
export const joinRooms = setup({
  types: taskTypes<{ room: string; next?: string | undefined }>(),
  guards: {
    explores: () => true,
    isOutside: ({ context, event }) => !event.user.partners.has(context.room),
    mustCreate: ({ context, event }) =>
      !event.user.partners.has(context.room) && context.requests.create !== undefined,
    wantsAnother: ({ context }) => context.next !== undefined,
  },
  actions: {
    pickTopic: assign({
      next: ({ context: { lobby, random } }) => lobby.replace('lobby', random.pick(TOPICS)),
    }),
    goOn: assign(({ context }) => ({ room: context.next, next: undefined })),
    join: send(({ context }) => context.requests.join(context.room)),
    create: emit(({ context }) => batchOf(context.requests.create?.(context.room) ?? [])),
  },
}).createMachine({
  id: 'joinRooms',
  context: ({ input }) => ({ ...input, room: input.lobby }),
  initial: 'starting',
  states: {
    starting: {
      on: { turn: [{ guard: 'explores', target: 'listingRooms' }, { target: 'joining' }] },
    },
    listingRooms: {
      entry: ['pickTopic', send(({ context }) => context.requests.rooms)],
      on: { turn: 'joining' },
    },
    joining: {
      entry: 'join',
      on: { turn: [{ guard: 'mustCreate', target: 'creating' }, ...entered] },
    },
    creating: {
      entry: 'create',
      on: { turn: [{ guard: 'isOutside', target: 'joiningAgain' }, ...entered] },
    },
    joiningAgain: { entry: 'join', on: { turn: entered } },
    done: { type: 'final' },
  },
});

/** Goes straight to the lobby, and no further. */
export const joinLobby = joinRooms.provide({ guards: { explores: () => false } });
