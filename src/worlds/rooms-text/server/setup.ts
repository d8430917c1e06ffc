import { assign, emit, enqueueActions, setup } from 'xstate';
import type { Effect } from '../../../actors/effects.js';
import { inPieces } from '../../engines/rooms/codec/text.js';
import { sessionTypes, type SessionInput } from '../../engines/rooms/server/session.js';
import { pieceOf } from '../codec/files.js';
import { lineOf, MAX_LINE, replyOf, type Message } from '../codec/index.js';
import {
  DECRYPTED,
  forwarded,
  MAX_NICK,
  MAX_ROOM,
  PRIVATE_KEY,
  PUBLIC_KEY,
  replyText,
  ROOMS,
  USERS,
  type Reply,
} from '../codec/replies.js';
import { canEncrypt, decrypt, encrypt } from '../codec/rsa.js';
import type { TextServerState } from './state.js';

/** The nick, room or key that a request is about. */
const nameIn = ({ params }: Message): string => params[0] ?? '';
const keyIn = ({ params }: Message): string => params[1] ?? '';
const line = (text: string): Effect<Message> => ({ type: 'send', message: replyOf(text) });
const list = (heading: string, names: readonly string[]) =>
  inPieces(names, MAX_LINE - heading.length).map((piece) => line(heading + piece));
const passedOn = ({ server, me }: SessionInput<TextServerState>, request: Message): Message =>
  replyOf(forwarded(request, server.nameOf(me)));

/** The guards and actions of a session. */
export const sessionSetup = setup({
  types: sessionTypes<Message, TextServerState, { keysMade: number }>(),
  guards: {
    blankLine: ({ event }) => event.text === '',
    lineTooLong: ({ event }) => event.text.length > MAX_LINE,
    fewerThan: ({ event }, count: number) => event.params.length < count,
    noText: ({ event }) => event.text === '',
    nickTooLong: ({ event }) => nameIn(event).length > MAX_NICK,
    badNick: ({ event }) => !/^[a-z\d]+$/i.test(nameIn(event)) || event.text !== '',
    nickInUse: ({ context: { server }, event }) => server.named(nameIn(event)).length > 0,
    noSuchUser: ({ context: { server }, event }) => server.named(nameIn(event)).length === 0,
    toSelf: ({ context: { server, me }, event }) => nameIn(event) === server.nameOf(me),
    roomTooLong: ({ event }) => nameIn(event).length > MAX_ROOM,
    badRoom: ({ event }) => !/^#[a-z\d]+$/i.test(nameIn(event)),
    roomFull: ({ context: { server, me }, event }) => !server.rooms.canJoin(nameIn(event), me),
    noSuchRoom: ({ context: { server }, event }) =>
      nameIn(event) !== '' && !server.rooms.exists(nameIn(event)),
    notInRoom: ({ context: { server, me }, event }) => !server.rooms.has(nameIn(event), me),
    wouldNotFit: ({ context, event }) => passedOn(context, event).text.length > MAX_LINE,
    badPiece: ({ event }) => !pieceOf(lineOf(event)),
    cannotEncrypt: ({ event }) => !canEncrypt(keyIn(event), event.text),
    noMoreKeys: ({ context }) => !context.server.canMakeKeys(context.keysMade),
  },
  actions: {
    reply: emit(({ event }, reply: Reply) => line(replyText(reply, event))),
    probeHolders: ({ context: { server }, event }) => server.probeHolders(nameIn(event)),
    takeNick: ({ context: { server, me }, event }) => server.rename(me, nameIn(event)),
    join: enqueueActions(({ context: { server, me }, event, enqueue }) => {
      const room = nameIn(event);
      const newcomer = server.rooms.has(room, me) ? [] : [server.nameOf(me)];
      enqueue(() => server.rooms.join(room, me));
      for (const part of list(`${room} `, [...server.namesIn(room), ...newcomer]))
        enqueue.emit(part);
    }),
    leave: ({ context: { server, me }, event }) => server.rooms.leave(nameIn(event), me),
    listRooms: enqueueActions(({ context: { server }, event, enqueue }) => {
      const room = nameIn(event);
      for (const part of list(ROOMS, room ? [room] : server.rooms.names())) enqueue.emit(part);
    }),
    listUsers: enqueueActions(({ context: { server }, event, enqueue }) => {
      const room = nameIn(event);
      for (const part of list(`${USERS}${room}: `, server.namesIn(room))) enqueue.emit(part);
    }),
    sendToRoom: ({ context, event }) =>
      context.server.tell(context.server.rooms.membersOf(nameIn(event)), passedOn(context, event)),
    sendToUser: ({ context, event }) =>
      context.server.tell(context.server.named(nameIn(event)), passedOn(context, event)),
    sendEncrypted: ({ context, event }) => {
      const text = encrypt(keyIn(event), event.text, context.server.host.secrets);
      context.server.tell(
        context.server.named(nameIn(event)),
        passedOn(context, { ...event, text }),
      );
    },
    makeKeys: ({ context: { server, me } }) => {
      const { privateKey, publicKey } = server.makeKeys();
      server.tell([me], replyOf(PRIVATE_KEY + privateKey));
      server.tell([me], replyOf(PUBLIC_KEY + publicKey));
    },
    countKeys: assign({ keysMade: ({ context }) => context.keysMade + 1 }),
    decrypt: emit(({ event }) => {
      const text = decrypt(nameIn(event), event.text);
      // Anybody can encrypt a line break, and it must not reach the wire.
      const isLine = text !== undefined && !/[\0\r\n]/.test(text);
      return line(isLine ? DECRYPTED + text : replyText('ERR_CANNOTDECRYPT', event));
    }),
  },
});
