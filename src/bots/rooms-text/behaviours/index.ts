import { assign, emit, setup } from 'xstate';
import { send } from '../../../actors/effects.js';
import { linesOf, type File } from '../../../worlds/rooms-text/codec/files.js';
import { command, malformed } from '../../../worlds/rooms-text/codec/index.js';
import { typed } from '../../../worlds/rooms-text/codec/protocol.js';
import { MAX_NICK } from '../../../worlds/rooms-text/codec/replies.js';
import { sequence, taskTypes, type RoomInput } from '../../engines/rooms/behaviours/index.js';
import { batchOf } from '../../engines/rooms/client/machine.js';
import { MY_KEY } from '../../engines/rooms/client/user.js';

const NICK_TRIES = 3;
/** How often a courier looks for somebody to send to. */
const LOOKS = 10;

/** Asks for its nick again, whose holder may have proved dead, and then tries others. */
export const findNick = setup({
  types: taskTypes<{ tries: number }>(),
  guards: {
    wasRefused: ({ context: { tries }, event: { user } }) =>
      tries < NICK_TRIES && !user.name && user.counts.refused > tries,
  },
}).createMachine({
  id: 'findNick',
  context: ({ input }) => ({ ...input, tries: 0 }),
  initial: 'starting',
  on: { turn: [{ guard: 'wasRefused', target: '.tryingAnother' }, { target: '.done' }] },
  states: {
    starting: {},
    tryingAnother: {
      entry: [
        assign({ tries: ({ context }) => context.tries + 1 }),
        send(({ context: { name, random, tries } }) =>
          typed('NICK', [tries === 1 ? name : name.slice(0, MAX_NICK - 3) + random.int(100, 999)]),
        ),
      ],
    },
    done: { type: 'final' },
  },
});

export const spy = sequence('spy', {
  gettingKeys: () => command('KEYGEN'),
  changingNick: ({ name }) => typed('NICK', [`x${name.slice(1 - MAX_NICK)}`]),
  joining: ({ requests, lobby }) => requests.join(lobby),
  listing: ({ lobby }) => command('LIST', [lobby]),
  tellingKey: ({ requests, lobby }, { publicKey: key }) =>
    key ? requests.say(lobby, MY_KEY + key) : [],
});

interface Delivery {
  readonly file: File;
  readonly looks: number;
  readonly refusedBefore: number;
  readonly failure?: string;
}

const findSomebody = [
  { guard: 'knowsSomebody', target: 'sending' },
  { guard: 'mayLookAgain', target: 'looking', reenter: true },
  { target: 'foundNobody' },
] as const;

export const courier = setup({
  types: taskTypes<Delivery, RoomInput & { file?: File }>(),
  guards: {
    knowsSomebody: ({ event }) => event.user.acquaintances.length > 0,
    mayLookAgain: ({ context }) => context.looks < LOOKS,
    wasRefused: ({ context, event }) => event.user.counts.refused > context.refusedBefore,
  },
}).createMachine({
  id: 'courier',
  context: ({ input }) => {
    const file = input.file ?? { name: `${input.name}.bin`, bytes: input.random.bytes(2000) };
    return { ...input, file, looks: 0, refusedBefore: 0 };
  },
  output: ({ context }) => context.failure,
  initial: 'starting',
  states: {
    starting: { on: { turn: 'joining' } },
    joining: {
      entry: send(({ context }) => context.requests.join(context.lobby)),
      on: { turn: findSomebody },
    },
    looking: {
      entry: [
        assign({ looks: ({ context }) => context.looks + 1 }),
        send(({ context }) => context.requests.members(context.lobby)),
      ],
      on: { turn: findSomebody },
    },
    sending: {
      entry: [
        assign({ refusedBefore: ({ event }) => event.user.counts.refused }),
        emit(({ context: { random, file }, event }) =>
          batchOf(linesOf(random.pick(event.user.acquaintances), file)),
        ),
      ],
      on: { turn: 'confirming' },
    },
    // FILE has no answer but an error, which would come before this one's.
    confirming: {
      entry: send(({ context }) => context.requests.rooms),
      on: { turn: [{ guard: 'wasRefused', target: 'refused' }, { target: 'delivered' }] },
    },
    delivered: { type: 'final' },
    foundNobody: {
      type: 'final',
      entry: assign({
        failure: ({ context: { lobby, file } }) =>
          `found nobody in ${lobby} to send ${file.name} to`,
      }),
    },
    refused: {
      type: 'final',
      entry: assign({
        failure: ({ context, event }) =>
          `could not send ${context.file.name}: ${event.user.lastWord}`,
      }),
    },
  },
});

export const clumsy = sequence('clumsy', {
  takingNoNick: () => command('NICK'),
  takingOwnNick: ({ requests }) => requests.hello(),
  takingBadNick: () => command('NICK', ['no-dashes']),
  takingLongNick: () => command('NICK', ['muchtoolonganick']),
  joiningNoRoom: () => command('JOIN'),
  joiningBadRoom: ({ requests }) => requests.join('nohash'),
  joiningLongRoom: ({ requests }) => requests.join('#'.padEnd(256, 'o')),
  leavingFromOutside: ({ requests, lobby }) => requests.leave(lobby),
  sendingFromOutside: ({ requests, lobby }) => requests.say(lobby, 'Is this thing on?'),
  sendingNothing: ({ requests, lobby }) => requests.say(lobby, ''),
  whisperingToNobody: () => command('WHISPER', ['nobody'], 'Hello?'),
  whisperingToItself: ({ name }) => typed('WHISPER', [name], 'Hello, me'),
  decryptingNothing: () => command('DECRYPT', ['nokey']),
  decryptingWithBadKey: () => command('DECRYPT', ['nokey'], 'nonsense'),
  clearing: () => command('CLEAR'),
  sendingNonsense: () => malformed('DANCE'),
});
