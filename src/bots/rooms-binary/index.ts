import { messageOf, type Message } from '../../worlds/rooms-binary/codec/index.js';
import { login, protocol } from '../../worlds/rooms-binary/codec/protocol.js';
import { roomsBinary } from '../../worlds/rooms-binary/index.js';
import type { Settings } from '../../worlds/rooms-binary/settings.js';
import { regular, roomBot, type RoomCast } from '../engines/rooms/behaviours.js';
import { client } from '../engines/rooms/client.js';
import { roomPlayer } from '../engines/rooms/player.js';
import type { Routine } from '../engines/rooms/user.js';
import type { WorldModule } from '../world-module.js';

function* blunders({ name, requests }: RoomCast<Settings, Message>): Routine<Message> {
  yield requests.rooms;
  yield login(name, 'forgotten');
  yield requests.leave('nowhere');
  yield requests.join('attic');
  yield requests.join('attic');
  yield { ...requests.say('attic', 'I am somebody else'), user: 'somebody' };
  yield requests.members('nowhere');
  yield requests.leave('attic');
  yield requests.say('attic', 'Is this thing on?');
  yield requests.members('attic');
  yield messageOf('malformed');
}

export const worldModule: WorldModule<Settings, Message> = {
  world: roomsBinary,
  bots: {
    regular: regular(protocol),
    clumsy: roomBot(protocol, 'Earns every error that needs no full server', (cast) => ({
      routine: blunders(cast),
    })),
  },
  machines: [client],
  player: roomPlayer('rooms-binary-lounge', protocol),
};
