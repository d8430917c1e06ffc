import { emit, enqueueActions, setup } from 'xstate';
import type { Outgoing } from '../../../actors/wire.js';
import { inPieces, send, type Heard, type Input } from '../../engines/rooms/server/session.js';
import { pieceOf } from '../codec/files.js';
import { lineOf, malformed, MAX_LINE, replyOf, type Message } from '../codec/index.js';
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
import { KEYS_EACH, type TextState } from './state.js';

interface Context extends Input<Message, TextState> {
  readonly keysMade: number;
}

const NOTHING = malformed('');
const requestIn = (event: Heard<Message>): Message => ('params' in event ? event : NOTHING);
/** The nick, room or key that a request is about. */
const nameIn = (event: Heard<Message>): string => requestIn(event).params[0] ?? '';
const keyIn = (event: Heard<Message>): string => requestIn(event).params[1] ?? '';
const textIn = (event: Heard<Message>): string => requestIn(event).text;
const line = (text: string) => send(replyOf(text));
const list = (heading: string, names: readonly string[]) =>
  inPieces(names, MAX_LINE - heading.length).map((piece) => line(heading + piece));

/** The guards and actions of a session. */
export const sessionSetup = setup({
  types: {
    input: {} as Input<Message, TextState>,
    context: {} as Context,
    events: {} as Heard<Message>,
    emitted: {} as Outgoing<Message>,
  },
  guards: {
    isRequest: ({ event }) => 'params' in event,
    blankLine: ({ event }) => textIn(event) === '',
    lineTooLong: ({ event }) => textIn(event).length > MAX_LINE,
    fewerThan: ({ event }, count: number) => requestIn(event).params.length < count,
    noText: ({ event }) => textIn(event) === '',
    nickTooLong: ({ event }) => nameIn(event).length > MAX_NICK,
    badNick: ({ event }) => !/^[a-z\d]+$/i.test(nameIn(event)) || textIn(event) !== '',
    nickInUse: ({ context: { server }, event }) => server.named(nameIn(event)).length > 0,
    noSuchUser: ({ context: { server }, event }) => server.named(nameIn(event)).length === 0,
    toSelf: ({ context: { me }, event }) => nameIn(event) === me.name,
    roomTooLong: ({ event }) => nameIn(event).length > MAX_ROOM,
    badRoom: ({ event }) => !/^#[a-z\d]+$/i.test(nameIn(event)),
    roomFull: ({ context: { server, me }, event }) => !server.rooms.canJoin(nameIn(event), me),
    noSuchRoom: ({ context: { server }, event }) =>
      nameIn(event) !== '' && !server.rooms.exists(nameIn(event)),
    notInRoom: ({ context: { server, me }, event }) => !server.rooms.has(nameIn(event), me),
    wouldNotFit: ({ context: { me }, event }) =>
      forwarded(requestIn(event), me.name).length > MAX_LINE,
    badPiece: ({ event }) => !pieceOf(lineOf(requestIn(event))),
    cannotEncrypt: ({ event }) => !canEncrypt(keyIn(event), textIn(event)),
    noMoreKeys: ({ context }) => context.keysMade >= KEYS_EACH || context.server.isBusy,
  },
  actions: {
    reply: emit(({ event }, reply: Reply) => line(replyText(reply, requestIn(event)))),
    blame: emit((_, rule: string) => ({ type: 'blame' as const, rule })),
    takeNick: ({ context: { server, me }, event }) => server.rename(me, nameIn(event)),
    join: enqueueActions(({ context: { server, me }, event, enqueue }) => {
      const room = nameIn(event);
      const nicks = [...server.namesIn(room), ...(server.rooms.has(room, me) ? [] : [me.name])];
      enqueue(() => server.rooms.join(room, me));
      for (const part of list(`${room} `, nicks)) enqueue.emit(part);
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
    sendToRoom: ({ context: { server, me }, event }) => {
      const message = replyOf(forwarded(requestIn(event), me.name));
      for (const member of server.rooms.membersOf(nameIn(event))) member.tell(message);
    },
    sendToUser: ({ context: { server, me }, event }) =>
      server.named(nameIn(event))[0]?.tell(replyOf(forwarded(requestIn(event), me.name))),
    sendEncrypted: ({ context: { server, me }, event }) => {
      const text = encrypt(keyIn(event), textIn(event), server.host.secrets);
      server
        .named(nameIn(event))[0]
        ?.tell(replyOf(forwarded({ ...requestIn(event), text }, me.name)));
    },
    makeKeys: enqueueActions(({ context: { server, keysMade }, enqueue }) => {
      const { privateKey, publicKey } = server.makeKeys();
      enqueue.assign({ keysMade: keysMade + 1 });
      enqueue.emit(line(PRIVATE_KEY + privateKey));
      enqueue.emit(line(PUBLIC_KEY + publicKey));
    }),
    decrypt: emit(({ event }) => {
      const text = decrypt(nameIn(event), textIn(event));
      // Anybody can encrypt a line break, and it must not reach the wire.
      const isLine = text !== undefined && !/[\0\r\n]/.test(text);
      return line(isLine ? DECRYPTED + text : replyText('ERR_CANNOTDECRYPT', requestIn(event)));
    }),
  },
});
