import { assertEvent, emit, enqueueActions, raise, setup } from 'xstate';
import { blame, log, send, type Effect } from '../../actors/effects.js';
import type { Host } from '../../actors/host.js';
import type { LinkEvent } from '../../actors/link.js';
import { quoted } from '../../actors/printable.js';
import { cutText } from '../engines/console/text.js';
import { onEach, refuse, reject, reply, sessionTypes } from '../engines/rooms/server/session.js';
import { ServerState } from '../engines/rooms/server/state.js';
import { ROOMS_EACH } from '../engines/rooms/settings.js';
import {
  addressed,
  fromServer,
  fromUser,
  KINDS,
  MAX_ROOM_LENGTH,
  RM,
  type Kind,
  type Message,
} from './codec/index.js';
import { departure, isRoomName, isUsername, listOf } from './rules.js';
import type { Settings } from './settings.js';

export class JsonServerState extends ServerState<Message> {
  constructor(
    readonly settings: Settings,
    host: Host,
  ) {
    super({ ...settings, lasting: true }, host);
  }
}

type Heard = Message | LinkEvent | { type: 'shutdown' };

function requestIn(event: Heard): Message {
  assertEvent(event, KINDS);
  return event;
}

const roomIn = (event: Heard): string => requestIn(event).text;
const addressedIn = (event: Heard) => addressed(requestIn(event).text) ?? { targets: [], text: '' };

/** Puts a name, which a peer chose, in the place of the text's `%`. */
function about(kind: Kind, text: string, name: string): Effect<Message> {
  const filled = text.replace('%', () =>
    cutText(name, 2 * MAX_ROOM_LENGTH, ({ length }) => length),
  );
  return { type: 'send', message: fromServer(kind, filled) };
}

const json = setup({
  types: sessionTypes<Message, JsonServerState, unknown, Heard>(),
  guards: {
    badName: ({ event }) => !isUsername(requestIn(event).username),
    nameInUse: ({ context: { server, me }, event }) =>
      server.settings.uniqueNames && server.isTakenByAnother(requestIn(event).username, me),
    otherName: ({ context: { server, me }, event }) =>
      requestIn(event).username !== server.nameOf(me),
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
    probeHolders: ({ context: { server }, event }) =>
      server.probeHolders(requestIn(event).username),
    // No blame, since the spec allows it.
    logNameInUse: log(
      ({ event }) =>
        `turned away a second ${quoted(requestIn(event).username)}; uniqueNames=false lets users share a name`,
    ),
    takeName: ({ context: { server, me }, event }) => server.rename(me, requestIn(event).username),
    again: raise(({ event }) => event),
    join: ({ context: { server, me }, event }) => server.rooms.join(roomIn(event), me),
    leave: ({ context: { server, me }, event }) => server.rooms.leave(roomIn(event), me),
    listRooms: enqueueActions(({ context: { server }, enqueue }) => {
      for (const message of listOf('listRooms', '', server.rooms.names()))
        enqueue.emit({ type: 'send', message });
    }),
    listMembers: enqueueActions(({ context: { server }, event, enqueue }) => {
      const room = roomIn(event);
      for (const message of listOf('listMembers', room + RM, server.namesIn(room)))
        enqueue.emit({ type: 'send', message });
    }),
    sendToRooms: enqueueActions(({ context: { server, me }, event, enqueue }) => {
      const { username } = requestIn(event);
      const { targets, text } = addressedIn(event);
      for (const room of targets) {
        if (server.rooms.has(room, me)) {
          enqueue(() => server.broadcast(room, me, fromUser('send', username, room + RM + text)));
        } else {
          const why = server.rooms.exists(room) ? 'You are not in room %' : 'Room % does not exist';
          enqueue.emit(about('sendError', why, room));
        }
      }
    }),
    sendToUser: enqueueActions(({ context: { server, me }, event, enqueue }) => {
      const { username } = requestIn(event);
      const { targets, text } = addressedIn(event);
      const name = targets[0] ?? '';
      const others = server.named(name).filter((other) => other !== me);
      if (others.length === 0) enqueue.emit(about('privateError', 'User % does not exist', name));
      enqueue(() => server.tell(others, fromUser('private', username, text)));
    }),
    announce: ({ context: { server, me } }) => {
      const name = server.nameOf(me);
      for (const room of server.rooms.leaveAll(me)) {
        server.broadcast(room, me, fromUser('disconnect', name, departure(name, room)));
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
const firstRequest = [
  {
    guard: 'badName',
    target: 'disconnected',
    actions: blame('a username is 1 to 31 characters, without spaces or #, and not SERVER'),
  },
  {
    guard: 'nameInUse',
    target: 'disconnected',
    actions: ['probeHolders', 'logNameInUse'],
  },
  { target: 'connected', actions: ['takeName', 'again'] },
] as const;

/** The server's side of one connection. */
export const session = json.createMachine({
  id: 'session',
  context: ({ input }) => input,
  initial: 'anonymous',
  on: {
    shutdown: '.shutDown',
    malformed: {
      actions: blame('a message is a JSON object of at most 2048 bytes, with a client’s status'),
    },
  },
  states: {
    anonymous: { on: onEach(KINDS, firstRequest) },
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
        disconnect: 'disconnected',
        disconnected: 'disconnected',
      },
    },
    disconnected: { type: 'final', entry: 'announce' },
    shutDown: { type: 'final', entry: send(fromServer('private', 'The server is shutting down')) },
  },
});
