import { emit, raise, setup } from 'xstate';
import { blame, send } from '../../../actors/effects.js';
import { utfLength } from '../../engines/rooms/codec/java-utf.js';
import { onEach, refuse, reply, sessionTypes } from '../../engines/rooms/server/session.js';
import { CODES, MAX_TEXT_BYTES, replyOf, type Message, type Status } from '../codec/index.js';
import type { CrimpServerState } from './state.js';

const lines = (list: readonly string[]): Message => replyOf(list.join('\n'));

const crimp = setup({
  types: sessionTypes<Message, CrimpServerState>(),
  guards: {
    noRooms: ({ context: { server } }) => server.rooms.size === 0,
    roomExists: ({ context: { server }, event }) => server.rooms.exists(event.room),
    noSuchRoom: ({ context: { server }, event }) => !server.rooms.exists(event.room),
    tooManyRooms: ({ context: { server, me }, event }) => !server.rooms.canOpen(event.room, me),
    roomFull: ({ context: { server, me }, event }) => !server.rooms.canJoin(event.room, me),
    roomEmpty: ({ context: { server }, event }) => server.rooms.membersOf(event.room).size === 0,
    inRoom: ({ context: { server, me }, event }) => server.rooms.has(event.room, me),
    notInRoom: ({ context: { server, me }, event }) => !server.rooms.has(event.room, me),
    noMessages: ({ context: { server }, event }) => !server.hasPosts(event.room),
    tooLong: ({ event }) => utfLength(event.text) > MAX_TEXT_BYTES,
  },
  actions: {
    reply: emit((_, status: Status) => ({ type: 'send' as const, message: replyOf(status) })),
    takeName: ({ context: { server, me }, event }) => server.takeName(me, event.user),
    again: raise(({ event }) => event),
    create: ({ context: { server, me }, event }) => server.create(event.room, me),
    join: ({ context: { server, me }, event }) => server.rooms.join(event.room, me),
    leave: ({ context: { server, me }, event }) => server.rooms.leave(event.room, me),
    post: ({ context: { server, me }, event }) => server.post(event.room, me, event.text),
    listRooms: send(({ context: { server } }) => lines(server.rooms.names())),
    listMembers: send(({ context: { server }, event }) => lines(server.namesIn(event.room))),
    retrieve: send(({ context: { server }, event }) => lines(server.linesOf(event.room))),
  },
});

const noSuchRoom = refuse('noSuchRoom', 'ERR_NONEXISTENTROOM');
const notInRoom = refuse('notInRoom', 'ERR_NOTINROOM');

/** The server's side of one connection, which goes by the name in its first command. */
export const session = crimp.createMachine({
  id: 'session',
  context: ({ input }) => input,
  initial: 'anonymous',
  on: {
    malformed: {
      actions: [
        blame('a command is “user CODE [room [text]]”, on one line'),
        reply('ERR_MALFORMED'),
      ],
    },
  },
  states: {
    anonymous: {
      on: onEach(CODES, { target: 'active', actions: ['takeName', 'again'] }),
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
      },
    },
    disconnected: { type: 'final' },
  },
});
