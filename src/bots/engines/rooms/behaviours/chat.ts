import { assign, emit, enqueueActions, setup } from 'xstate';
import { send } from '../../../../actors/effects.js';
import { remark } from '../../small-talk.js';
import type { Turn } from '../client/index.js';
import { batchOf } from '../client/machine.js';
import { MAX_KEYS } from '../client/user.js';
import { taskTypes } from './index.js';

/** Each this many remarks, a bot looks who is there, and whispers if it can. */
const ROUND = 4;

interface Progress {
  /** The number of the remark that is under way, and the rooms that it was in at its start. */
  readonly count: number;
  readonly rooms: readonly string[];
  /** It sends one secret under each key that it learns. */
  readonly usedKeys: readonly string[];
  readonly failure?: string;
}

const unusedKey = ({ usedKeys }: Progress, { user }: Turn) =>
  [...user.keys].find(([, key]) => !usedKeys.includes(key));

const speak = [{ guard: 'hasUnusedKey', target: 'sendingSecret' }, { target: 'speaking' }] as const;
const spoken = {
  turn: [{ guard: 'mustFetch', target: 'fetching' }, { target: 'choosing' }],
} as const;

/** Makes small talk in its rooms, and then leaves the last that it entered. */
export const chat = setup({
  types: taskTypes<Progress>(),
  guards: {
    isInNoRoom: ({ context }) => context.rooms.length === 0,
    hasSaidAll: ({ context }) => context.count > context.remarks,
    isTimeToLook: ({ context }) => context.count % ROUND === 0,
    canWhisper: ({ context, event }) =>
      context.requests.whisper !== undefined && event.user.acquaintances.length > 0,
    hasUnusedKey: ({ context, event }) =>
      Boolean(context.requests.encrypt && unusedKey(context, event)),
    mustFetch: ({ context }) => context.requests.read !== undefined,
  },
  actions: {
    speak: send(({ context: { requests, random, count, rooms } }) => {
      const text = remark(random, count);
      return requests.say(random.pick(rooms), text);
    }),
    whisper: emit(({ context: { requests, random, count }, event: { user } }) =>
      batchOf(requests.whisper?.(random.pick(user.acquaintances), remark(random, count)) ?? []),
    ),
    sendSecret: enqueueActions(({ context, event, enqueue }) => {
      const { requests, random, count, usedKeys } = context;
      const known = unusedKey(context, event);
      if (!requests.encrypt || !known) return;
      enqueue.emit(batchOf(requests.encrypt(...known, remark(random, count))));
      enqueue.assign({ usedKeys: [...usedKeys, known[1]].slice(-MAX_KEYS) });
    }),
    fetch: emit(({ context: { requests, random, rooms } }) =>
      batchOf(requests.read?.(random.pick(rooms)) ?? []),
    ),
    leave: emit(({ context: { requests, rooms } }) => batchOf(rooms.slice(-1).map(requests.leave))),
    giveUp: assign({ failure: ({ event }) => `could enter no room: ${event.user.lastWord}` }),
  },
}).createMachine({
  id: 'chat',
  context: ({ input }) => ({ ...input, count: 0, rooms: [], usedKeys: [] }),
  output: ({ context }) => context.failure,
  initial: 'starting',
  states: {
    starting: { on: { turn: 'choosing' } },
    choosing: {
      entry: assign(({ context, event }) => ({
        count: context.count + 1,
        rooms: event.user.rooms,
      })),
      always: [
        { guard: 'hasSaidAll', target: 'leavingRoom' },
        { guard: 'isInNoRoom', target: 'done', actions: 'giveUp' },
        { guard: 'isTimeToLook', target: 'listingMembers' },
        ...speak,
      ],
    },
    listingMembers: {
      entry: send(({ context: { requests, random, rooms } }) =>
        requests.members(random.pick(rooms)),
      ),
      on: { turn: [{ guard: 'canWhisper', target: 'whispering' }, ...speak] },
    },
    speaking: { entry: 'speak', on: spoken },
    whispering: { entry: 'whisper', on: spoken },
    sendingSecret: { entry: 'sendSecret', on: spoken },
    fetching: { entry: 'fetch', on: { turn: 'choosing' } },
    leavingRoom: { entry: 'leave', on: { turn: 'done' } },
    done: { type: 'final' },
  },
});
