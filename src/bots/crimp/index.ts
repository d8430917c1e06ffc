import { command, malformed, type Message } from '../../worlds/crimp/codec.js';
import { crimp } from '../../worlds/crimp/index.js';
import { protocol } from '../../worlds/crimp/protocol.js';
import type { Settings } from '../../worlds/crimp/settings.js';
import type { Routine } from '../engines/chatter.js';
import { client } from '../engines/client.js';
import { roomPlayer } from '../engines/player.js';
import { regular, roomBot, type RoomCast } from '../engines/regular.js';
import type { WorldModule } from '../world-module.js';

function* blunders({ name, says }: RoomCast<Settings, Message>): Routine<Message> {
  const attic = `${name}-attic`;
  yield says.rooms;
  yield says.join(attic);
  yield command('CTRM', name, attic);
  yield command('CTRM', name, attic);
  yield says.members(attic);
  yield says.say(attic, 'Is this thing on?');
  yield says.join(attic);
  yield says.join(attic);
  yield command('RETV', name, attic);
  yield malformed(`${name} SING ${attic}`);
  yield says.leave(attic);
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
