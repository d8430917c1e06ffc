import { fromUser, malformed, RMS, type Message } from '../../worlds/rooms-json/codec/index.js';
import { protocol } from '../../worlds/rooms-json/codec/protocol.js';
import { roomsJson } from '../../worlds/rooms-json/index.js';
import type { Settings } from '../../worlds/rooms-json/settings.js';
import { mingle, regular, roomBot, type RoomCast } from '../engines/rooms/behaviours.js';
import { client } from '../engines/rooms/client.js';
import { roomPlayer } from '../engines/rooms/player.js';
import type { Routine } from '../engines/rooms/user.js';
import type { WorldModule } from '../world-module.js';

function* blunders({ name, requests, lobby }: RoomCast<Settings, Message>): Routine<Message> {
  yield fromUser('create', name, 'two words');
  yield requests.join('nowhere');
  yield requests.leave('nowhere');
  yield requests.members('nowhere');
  yield requests.say(`nowhere#${lobby}`, 'Is this thing on? {"}');
  yield fromUser('private', name, `nobody${RMS}Hello?`);
  yield malformed('{"status":3}');
  yield requests.rooms;
}

export const worldModule: WorldModule<Settings, Message> = {
  world: roomsJson,
  bots: {
    regular: regular(protocol),
    crier: roomBot(protocol, 'Says everything in all of its rooms at once', (cast) => ({
      routine: mingle(cast, (rooms, text) => cast.requests.say(rooms.join('#'), text)),
    })),
    clumsy: roomBot(protocol, 'Earns every error of the protocol', (cast) => ({
      routine: blunders(cast),
    })),
  },
  machines: [client],
  player: roomPlayer('rooms-json-lounge', protocol, ({ me, requests }, { send }) => ({
    commands: { 'all TEXT': (text) => send(requests.say([...me.rooms].join('#'), text)) },
  })),
};
