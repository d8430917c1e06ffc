import type { Message } from '../../worlds/crp/codec/index.js';
import { protocol } from '../../worlds/crp/codec/protocol.js';
import { crp } from '../../worlds/crp/index.js';
import type { Settings } from '../../worlds/crp/settings.js';
import { client } from '../engines/rooms/client.js';
import { chatBot } from '../engines/rooms/index.js';
import type { WorldModule } from '../world-module.js';
import { clumsy, hermit, regular } from './behaviours.js';
import { player } from './player.js';

export const worldModule: WorldModule<Settings, Message> = {
  world: crp,
  bots: {
    regular: chatBot(
      protocol,
      'Invites others, accepts invitations, and makes small talk',
      regular,
    ),
    hermit: chatBot(protocol, 'Signs in, and refuses every invitation', hermit),
    clumsy: chatBot(protocol, 'Sends what the server must refuse or drop', clumsy),
  },
  machines: [client],
  player,
};
