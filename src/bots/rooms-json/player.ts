import { splitText } from '../../worlds/engines/console/text.js';
import {
  fromUser,
  jsonOf,
  MAX_MESSAGE_BYTES,
  MAX_ROOM_LENGTH,
  RMS,
} from '../../worlds/rooms-json/codec/index.js';
import { protocol } from '../../worlds/rooms-json/codec/protocol.js';
import { roomPlayer } from '../engines/rooms/player.js';

const MAX_TEXT_LENGTH = 1024;

const escapedBytes = (text: string): number => Buffer.byteLength(JSON.stringify(text)) - 2;

/** The spec limits both the characters of a text and the bytes of its message. */
function split(text: string, from: string, to: string): string[] {
  const room = MAX_MESSAGE_BYTES - Buffer.byteLength(jsonOf(fromUser('private', from, to + RMS)));
  return splitText(text, MAX_TEXT_LENGTH, ({ length }) => length).flatMap((piece) =>
    splitText(piece, room, escapedBytes),
  );
}

export const player = roomPlayer(
  {
    scenario: 'rooms-json-lounge',
    protocol,
    maxTargetBytes: 4 * MAX_ROOM_LENGTH,
    // The protocol has no word for it, so such a server hangs up.
    refusesName: (event) => event.type === 'gone' && event.lost,
    split,
  },
  (room) => ({
    'all TEXT': (text) =>
      room.person.inRoom(() => room.say(room.person.user.rooms.join('#'), text)),
  }),
);
