import { emit, enqueueActions, raise, setup } from 'xstate';
import type { Outgoing } from '../../actors/wire.js';
import {
  blame,
  refuse,
  reject,
  reply,
  send,
  type Heard,
  type Input,
} from '../engines/rooms/server/session.js';
import { ROOMS_EACH } from '../engines/rooms/settings.js';
import {
  addressed,
  fromServer,
  fromUser,
  malformed,
  MAX_ROOM_LENGTH,
  RM,
  type Kind,
  type Message,
} from './codec/index.js';
import { departure, isRoomName, isUsername, listOf } from './rules.js';

const NOTHING = malformed('');
const requestIn = (event: Heard<Message>): Message => ('text' in event ? event : NOTHING);
const roomIn = (event: Heard<Message>): string => requestIn(event).text;
const addressedIn = (event: Heard<Message>) =>
  addressed(requestIn(event).text) ?? { targets: [], text: '' };
/** Puts a name, which a peer chose, in the place of the text's `%`. */
const about = (kind: Kind, text: string, name: string) =>
  send(
    fromServer(
      kind,
      text.replace('%', () => name.slice(0, 2 * MAX_ROOM_LENGTH)),
    ),
  );

const json = setup({
  types: {
    input: {} as Input<Message>,
    context: {} as Input<Message>,
    events: {} as Heard<Message>,
    emitted: {} as Outgoing<Message>,
  },
  guards: {
    badName: ({ event }) => 'text' in event && !isUsername(event.username),
    isRequest: ({ event }) => 'text' in event,
    otherName: ({ context: { me }, event }) => requestIn(event).username !== me.name,
    badRoomName: ({ event }) => !isRoomName(roomIn(event)),
    roomExists: ({ context: { server }, event }) => server.rooms.exists(roomIn(event)),
    noSuchRoom: ({ context: { server }, event }) => !server.rooms.exists(roomIn(event)),
    noSpace: ({ context: { server, me }, event }) => !server.rooms.canJoin(roomIn(event), me),
    badRecipients: ({ event }, most: number) => {
      const { length } = addressedIn(event).targets;
      return length === 0 || length > most;
    },
  },
  actions: {
    reply: emit(({ event }, [kind, text]: readonly [Kind, string]) =>
      about(kind, text, roomIn(event)),
    ),
    blame: emit((_, rule: string) => ({ type: 'blame' as const, rule })),
    takeName: ({ context: { server, me }, event }) => server.rename(me, requestIn(event).username),
    again: raise(({ event }) => event),
    join: ({ context: { server, me }, event }) => server.rooms.join(roomIn(event), me),
    leave: ({ context: { server, me }, event }) => server.rooms.leave(roomIn(event), me),
    listRooms: enqueueActions(({ context: { server }, enqueue }) => {
      for (const part of listOf('listRooms', '', server.rooms.names())) enqueue.emit(send(part));
    }),
    listMembers: enqueueActions(({ context: { server }, event, enqueue }) => {
      const room = roomIn(event);
      for (const part of listOf('listMembers', room + RM, server.namesIn(room)))
        enqueue.emit(send(part));
    }),
    sendToRooms: enqueueActions(({ context: { server, me }, event, enqueue }) => {
      const { targets, text } = addressedIn(event);
      for (const room of targets) {
        if (server.rooms.has(room, me)) {
          enqueue(() => server.broadcast(room, me, fromUser('send', me.name, room + RM + text)));
        } else {
          const why = server.rooms.exists(room) ? 'You are not in room %' : 'Room % does not exist';
          enqueue.emit(about('sendError', why, room));
        }
      }
    }),
    sendToUser: enqueueActions(({ context: { server, me }, event, enqueue }) => {
      const { targets, text } = addressedIn(event);
      const name = targets[0] ?? '';
      const others = server.named(name).filter((other) => other !== me);
      if (others.length === 0) enqueue.emit(about('privateError', 'User % does not exist', name));
      for (const other of others) enqueue(() => other.tell(fromUser('private', me.name, text)));
    }),
    announce: ({ context: { server, me } }) => {
      for (const room of server.rooms.leaveAll(me)) {
        server.broadcast(room, me, fromUser('disconnect', me.name, departure(me.name, room)));
      }
    },
  },
});

const noSuchRoom = (kind: Kind) => refuse('noSuchRoom', [kind, 'Room % does not exist']);
const otherName = (kind: Kind) =>
  reject('otherName', [kind, 'That is not your username'], 'a client keeps its username');
const badRecipients = (kind: Kind, most: number) =>
  reject(
    { type: 'badRecipients', params: most },
    [kind, 'Expected recipients, #RMS#, and at most 1024 characters'],
    'a message is its recipients, #RMS#, and at most 1024 characters',
  );
const unreadable = {
  actions: blame('a message is a JSON object of at most 2048 bytes, with a client’s status'),
};

/** The server's side of one connection. */
export const session = json.createMachine({
  id: 'session',
  context: ({ input }) => input,
  initial: 'anonymous',
  on: { shutdown: '.shutDown' },
  states: {
    anonymous: {
      on: {
        malformed: unreadable,
        '*': [
          {
            guard: 'badName',
            target: 'disconnected',
            actions: blame('a username is 1 to 31 characters, without spaces or #, and not SERVER'),
          },
          { guard: 'isRequest', target: 'connected', actions: ['takeName', 'again'] },
        ],
      },
    },
    connected: {
      on: {
        listRooms: { actions: 'listRooms' },
        create: [
          reject(
            'badRoomName',
            ['createError', '% is no name for a room'],
            'a room’s name has no space or #',
          ),
          refuse('roomExists', ['createError', 'Room % already exists']),
          refuse('noSpace', ['createError', 'There are too many rooms for %']),
          { actions: ['join', reply(['create', 'Room % was created, and you have joined it'])] },
        ],
        join: [
          noSuchRoom('joinError'),
          refuse('noSpace', ['joinError', 'Room % is full, or you are in too many']),
          { actions: ['join', reply(['join', 'You have joined room %'])] },
        ],
        leave: [
          noSuchRoom('leaveError'),
          { actions: ['leave', reply(['leave', 'You have left room %'])] },
        ],
        listMembers: [noSuchRoom('listMembersError'), { actions: 'listMembers' }],
        send: [
          otherName('sendError'),
          badRecipients('sendError', ROOMS_EACH),
          { actions: 'sendToRooms' },
        ],
        private: [
          otherName('privateError'),
          badRecipients('privateError', 1),
          { actions: 'sendToUser' },
        ],
        malformed: unreadable,
        disconnect: 'disconnected',
        disconnected: 'disconnected',
      },
    },
    disconnected: { type: 'final', entry: 'announce' },
    shutDown: { type: 'final', entry: reply(['private', 'The server is shutting down']) },
  },
});
