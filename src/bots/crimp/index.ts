import { command, malformed, type Message } from '../../worlds/crimp/codec/index.js';
import { protocol } from '../../worlds/crimp/codec/protocol.js';
import { crimp } from '../../worlds/crimp/index.js';
import type { Settings } from '../../worlds/crimp/settings.js';
import { regular, roomBot, type RoomCast } from '../engines/rooms/behaviours.js';
import { client } from '../engines/rooms/client.js';
import { roomPlayer } from '../engines/rooms/player.js';
import type { Routine } from '../engines/rooms/user.js';
import type { WorldModule } from '../world-module.js';

function* blunders({ name, requests }: RoomCast<Settings, Message>): Routine<Message> {
  const attic = `${name}-attic`;
  yield requests.rooms;
  yield requests.join(attic);
  yield command('CTRM', name, attic);
  yield command('CTRM', name, attic);
  yield requests.members(attic);
  yield requests.say(attic, 'Is this thing on?');
  yield requests.join(attic);
  yield requests.join(attic);
  yield command('RETV', name, attic);
  yield malformed(`${name} SING ${attic}`);
  yield requests.leave(attic);
}

export const worldModule: WorldModule<Settings, Message> = {
  world: crimp,
  bots: {
    regular: regular(protocol),
    clumsy: roomBot(protocol, 'Earns every error of the protocol', (cast) => ({
      routine: blunders(cast),
    })),
  },
  machines: [client],
  player: roomPlayer('crimp-lounge', protocol),
};
