import { RMS, fromUser, malformed, type Message } from '../../worlds/rooms-json/codec.js';
import { roomsJson } from '../../worlds/rooms-json/index.js';
import { protocol } from '../../worlds/rooms-json/protocol.js';
import type { Settings } from '../../worlds/rooms-json/settings.js';
import type { Routine } from '../engines/chatter.js';
import { client } from '../engines/client.js';
import { roomPlayer } from '../engines/player.js';
import { mingle, regular, roomBot, type RoomCast } from '../engines/regular.js';
import type { WorldModule } from '../world-module.js';

function* blunders({ name, says, lobby }: RoomCast<Settings, Message>): Routine<Message> {
  yield fromUser('create', name, 'two words');
  yield says.join('nowhere');
  yield says.leave('nowhere');
  yield says.members('nowhere');
  yield says.say(`nowhere#${lobby}`, 'Is this thing on? {"}');
  yield fromUser('private', name, `nobody${RMS}Hello?`);
  yield malformed('{"status":3}');
  yield says.rooms;
}

export const worldModule: WorldModule<Settings, Message> = {
  world: roomsJson,
  bots: {
    regular: regular(protocol),
    crier: roomBot(protocol, 'Says everything in all of its rooms at once', (cast) => ({
      routine: mingle(cast, (rooms, text) => cast.says.say(rooms.join('#'), text)),
    })),
    clumsy: roomBot(protocol, 'Earns every error of the protocol', (cast) => ({
      routine: blunders(cast),
    })),
  },
  machines: [client],
  player: roomPlayer('rooms-json-lounge', protocol, ({ me, says }, { send }) => ({
    commands: { 'all TEXT': (text) => send(says.say([...me.rooms].join('#'), text)) },
  })),
};
