import { inPieces } from '../engines/rooms/codec/text.js';
import {
  fromServer,
  jsonOf,
  MAX_MESSAGE_BYTES,
  MAX_ROOM_LENGTH,
  MAX_USERNAME_LENGTH,
  SERVER,
  type Kind,
  type Message,
} from './codec/index.js';

const isWord = (text: string, maxLength: number): boolean =>
  /^[^\s#\p{Cc}]+$/u.test(text) && Array.from(text).length <= maxLength;

export function isUsername(name: string): boolean {
  return isWord(name, MAX_USERNAME_LENGTH) && name !== SERVER;
}

/** A room named RMS would end a list of rooms early. */
export function isRoomName(room: string): boolean {
  return isWord(room, MAX_ROOM_LENGTH) && room !== 'RMS';
}

/** A list, in as many messages as it takes. */
export function listOf(type: Kind, heading: string, names: readonly string[]): Message[] {
  const budget = MAX_MESSAGE_BYTES - Buffer.byteLength(jsonOf(fromServer(type, heading)));
  const costOf = (name: string): number => Buffer.byteLength(JSON.stringify(name)) - 2;
  return inPieces(names, budget, costOf).map((piece) => fromServer(type, heading + piece));
}

export function departure(username: string, room: string): string {
  return `${username} has left ${room}`;
}
