// What each request must do, and the reply that it earns.
import { isInvited, isPrivate, type RoomsModel, type User } from './rooms-model.js';
import { SOMETIMES } from './sometimes.js';
import { TYPE, type Packet } from './wire.js';

const MAX_CLIENTS = 1024;
const MAX_CHATS = 100;
const MAX_NAME_CHARACTERS = 20;
const MAX_TEXT_BYTES = 1023;
/** With so many of its messages waiting for a reader, another server may refuse a sender. */
const FEWEST_WAITING = 32;

export interface Reply {
  readonly type: number;
  /** The spec's examples stray from its texts, so only our own server is held to them. */
  readonly text?: string;
  /** Of a list, in any order. */
  readonly lines?: readonly string[];
  /** What another reply breaks, if it is more than a wrong answer. */
  readonly invariant?: string;
}

export const ACK: Reply = { type: TYPE.ack, text: '' };
export const STRANGER: Reply = { type: TYPE.connectInvalid, text: 'client non connecte' };
export const TAKEN: Reply = { type: TYPE.connectInvalid, text: 'nom de client deja utilise' };
const FULL: Reply = {
  type: TYPE.tooMany,
  text: 'Nombre de client est superieur au limitation de nombre de groupe',
};
export const OVERFULL: Reply = { ...FULL, invariant: 'group-limit' };
const MODES: Reply = { type: TYPE.offerModes, text: 'centralise ou decentralise' };
const UNKNOWN: Reply = { type: TYPE.sendInvalid, text: "Nom de client recepteur n'existe pas" };
const INVALID: Reply = { type: TYPE.sendInvalid };
const NOT_PUBLIC: Reply = {
  type: TYPE.publicInPrivate,
  text: 'Client privee recoit un message public',
  invariant: 'nobody-else',
};
const NO_CHAT: Reply = {
  type: TYPE.chatOver,
  text: "Messagerie se termine losqu'il y a plus de clients",
};

/** `me` is whoever is already connected from that address. */
export function replyToConnect(rooms: RoomsModel, name: string, me?: User): Reply {
  const { length } = [...name];
  const isOdd = name !== name.trim() || /[,\p{C}\p{Zl}\p{Zp}]/u.test(name);
  if (isOdd || length < 1 || length > MAX_NAME_CHARACTERS) return { type: TYPE.connectInvalid };
  if ((rooms.named(name) ?? me) !== me) return TAKEN;
  return !me && rooms.users.size >= MAX_CLIENTS ? FULL : ACK;
}

/** Any new request of a connected client but a disconnect. */
export function carryOut(rooms: RoomsModel, me: User, request: Packet, groupLimit: number): Reply {
  switch (request.type) {
    case TYPE.connect:
      return connectAgain(rooms, me, request.text);
    case TYPE.listRequest: {
      const line = (user: User) => `${isPrivate(user) ? 'privee' : 'publique'}, ${user.name}`;
      return { type: TYPE.list, lines: rooms.others(me).map(line) };
    }
    case TYPE.message:
      return relay(rooms, me, request);
    case TYPE.invite:
      return invite(rooms, me, request.text, groupLimit);
    case TYPE.chooseMode:
      return chooseMode(rooms, me, request);
    case TYPE.quit:
      if (!me.chat || isInvited(me)) return NO_CHAT;
      rooms.leave(me);
      return ACK;
    default:
      if (!isInvited(me)) return NO_CHAT;
      if (request.type === TYPE.accept) rooms.accept(me);
      else rooms.leave(me);
      return ACK;
  }
}

export function connectAgain(rooms: RoomsModel, me: User, name: string): Reply {
  const reply = replyToConnect(rooms, name, me);
  if (reply !== ACK) return reply;
  me.name = name;
  rooms.reconnect(me);
  return ACK;
}

function relay(rooms: RoomsModel, me: User, request: Packet): Reply {
  if (request.isPrivate !== isPrivate(me)) return request.isPrivate ? NO_CHAT : NOT_PUBLIC;
  if (isPrivate(me) && me.chat?.isDirect) return INVALID;
  const text = `${request.text}\r\n${me.name}`;
  const company = rooms.companyOf(me);
  if (Buffer.byteLength(`${text}\r\n`) > MAX_TEXT_BYTES) return INVALID;
  const isAhead = company.some(({ pushes }) => pushes.waitingFrom(me.link) >= FEWEST_WAITING);
  if (isAhead && !rooms.end.isCurrent) rooms.end.loseTrack();
  const readers = company.filter(({ pushes }) => pushes.hasRoomFor(me.link));
  if (readers.length === 0 && company.length > 0) {
    rooms.end.saw(SOMETIMES.ahead);
    return { ...INVALID, invariant: 'fair-share' };
  }
  const push = { type: TYPE.broadcast, text, isPrivate: request.isPrivate, author: me.link };
  for (const user of company) {
    if (readers.includes(user)) user.pushes.owe(push);
    else user.pushes.miss();
  }
  return isAhead ? { ...ACK, invariant: 'fair-share' } : ACK;
}

/** With no names, it is for everybody who is free. */
function invite(rooms: RoomsModel, me: User, text: string, groupLimit: number): Reply {
  if (me.chat) return INVALID;
  const names = text.split(',').flatMap((name) => name.trim() || []);
  if (!names.every((name) => rooms.named(name))) return UNKNOWN;
  const wanted = rooms
    .others(me)
    .filter(({ name, chat }) => (names.length > 0 ? names.includes(name) : !chat));
  if (wanted.length + 1 > groupLimit) return OVERFULL;
  me.wanted = wanted.map(({ link }) => link);
  return MODES;
}

function chooseMode(rooms: RoomsModel, me: User, { isDirect, text }: Packet): Reply {
  const { wanted } = me;
  if (!wanted) return INVALID;
  me.wanted = undefined;
  const free = rooms
    .others(me)
    .filter(
      ({ link, chat, pushes }) => wanted.includes(link) && !chat && pushes.hasRoomFor(me.link),
    );
  if (rooms.chats.size >= MAX_CHATS) return FULL;
  if (free.length === 0) return INVALID;
  // The spec's example writes the mode out.
  rooms.found(me, free, isDirect || text === 'decentralise');
  return ACK;
}
