import { emit, raise, setup } from 'xstate';
import type { Outgoing } from '../../../actors/wire.js';
import { utfLength } from '../../engines/rooms/codec/java-utf.js';
import {
  blame,
  refuse,
  reply,
  send,
  type Heard,
  type Input,
} from '../../engines/rooms/server/session.js';
import { malformed, MAX_TEXT_BYTES, replyOf, type Message, type Status } from '../codec/index.js';
import type { CrimpState } from './state.js';

type Context = Input<Message, CrimpState>;

const NOTHING = malformed('');
const commandIn = (event: Heard<Message>): Message => ('room' in event ? event : NOTHING);
const roomIn = (event: Heard<Message>): string => commandIn(event).room;
const lines = (list: readonly string[]) => send(replyOf(list.join('\n')));

const crimp = setup({
  types: {
    input: {} as Context,
    context: {} as Context,
    events: {} as Heard<Message>,
    emitted: {} as Outgoing<Message>,
  },
  guards: {
    isCommand: ({ event }) => commandIn(event).user !== '',
    noRooms: ({ context: { server } }) => server.rooms.size === 0,
    roomExists: ({ context: { server }, event }) => server.rooms.exists(roomIn(event)),
    noSuchRoom: ({ context: { server }, event }) => !server.rooms.exists(roomIn(event)),
    tooManyRooms: ({ context: { server }, event }) => !server.rooms.canOpen(roomIn(event)),
    roomFull: ({ context: { server, me }, event }) => !server.rooms.canJoin(roomIn(event), me),
    roomEmpty: ({ context: { server }, event }) => server.rooms.membersOf(roomIn(event)).size === 0,
    inRoom: ({ context: { server, me }, event }) => server.rooms.has(roomIn(event), me),
    notInRoom: ({ context: { server, me }, event }) => !server.rooms.has(roomIn(event), me),
    noMessages: ({ context: { server }, event }) => server.linesOf(roomIn(event)).length === 0,
    tooLong: ({ event }) => utfLength(commandIn(event).text) > MAX_TEXT_BYTES,
  },
  actions: {
    reply: emit((_, status: Status) => send(replyOf(status))),
    blame: emit((_, rule: string) => ({ type: 'blame' as const, rule })),
    takeName: ({ context: { server, me }, event }) => server.rename(me, commandIn(event).user),
    again: raise(({ event }) => event),
    create: ({ context: { server }, event }) => server.rooms.open(roomIn(event)),
    join: ({ context: { server, me }, event }) => server.rooms.join(roomIn(event), me),
    leave: ({ context: { server, me }, event }) => server.rooms.leave(roomIn(event), me),
    post: ({ context: { server, me }, event }) =>
      server.post(roomIn(event), `${me.name}: ${commandIn(event).text}`),
    listRooms: emit(({ context: { server } }) => lines(server.rooms.names())),
    listMembers: emit(({ context: { server }, event }) => lines(server.namesIn(roomIn(event)))),
    retrieve: emit(({ context: { server }, event }) => lines(server.linesOf(roomIn(event)))),
  },
});

const noSuchRoom = refuse('noSuchRoom', 'ERR_NONEXISTENTROOM');
const notInRoom = refuse('notInRoom', 'ERR_NOTINROOM');
const unreadable = {
  actions: [blame('a command is “user CODE [room [text]]”, on one line'), reply('ERR_MALFORMED')],
} as const;

/** The server's side of one connection, which goes by the name in its first command. */
export const session = crimp.createMachine({
  id: 'session',
  context: ({ input }) => input,
  initial: 'anonymous',
  states: {
    anonymous: {
      on: {
        malformed: unreadable,
        '*': { guard: 'isCommand', target: 'active', actions: ['takeName', 'again'] },
      },
    },
    active: {
      on: {
        CTRM: [
          refuse('roomExists', 'ERR_DUPLICATEROOM'),
          refuse('tooManyRooms', 'ERR_TOOMANYROOMS'),
          { actions: ['create', reply('OK_CTRM')] },
        ],
        LSRM: [refuse('noRooms', 'ERR_NOROOMS'), { actions: 'listRooms' }],
        JOIN: [
          noSuchRoom,
          refuse('inRoom', 'ERR_ALREADYJOINED'),
          refuse('roomFull', 'ERR_ROOMFULL'),
          { actions: ['join', reply('OK_JOIN')] },
        ],
        LEAV: [noSuchRoom, notInRoom, { actions: ['leave', reply('OK_LEAV')] }],
        LSMB: [noSuchRoom, refuse('roomEmpty', 'ERR_ROOMEMPTY'), { actions: 'listMembers' }],
        POST: [
          noSuchRoom,
          notInRoom,
          refuse('tooLong', 'ERR_TOOLONG'),
          { actions: ['post', reply('OK_POST')] },
        ],
        RETV: [
          noSuchRoom,
          notInRoom,
          refuse('noMessages', 'ERR_NOMESSAGES'),
          { actions: 'retrieve' },
        ],
        DSCT: 'disconnected',
        malformed: unreadable,
      },
    },
    disconnected: { type: 'final' },
  },
});
