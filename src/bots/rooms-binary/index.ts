import { messageOf, type Message } from '../../worlds/rooms-binary/codec.js';
import { roomsBinary } from '../../worlds/rooms-binary/index.js';
import { login, protocol } from '../../worlds/rooms-binary/protocol.js';
import type { Settings } from '../../worlds/rooms-binary/settings.js';
import type { Routine } from '../engines/chatter.js';
import { client } from '../engines/client.js';
import { roomPlayer } from '../engines/player.js';
import { regular, roomBot, type RoomCast } from '../engines/regular.js';
import type { WorldModule } from '../world-module.js';

function* blunders({ name, says }: RoomCast<Settings, Message>): Routine<Message> {
  yield says.rooms;
  yield login(name, 'forgotten');
  yield says.leave('nowhere');
  yield says.join('attic');
  yield says.join('attic');
  yield { ...says.say('attic', 'I am somebody else'), user: 'somebody' };
  yield says.members('nowhere');
  yield says.leave('attic');
  yield says.say('attic', 'Is this thing on?');
  yield says.members('attic');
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
