import type { Message } from '../../worlds/rooms-text/codec/index.js';
import { roomsText } from '../../worlds/rooms-text/index.js';
import type { Settings } from '../../worlds/rooms-text/settings.js';
import { client } from '../engines/rooms/client.js';
import type { WorldModule } from '../world-module.js';
import { clumsy, courier, regular, spy, textBot } from './behaviours.js';
import { player } from './player.js';

export const worldModule: WorldModule<Settings, Message> = {
  world: roomsText,
  bots: {
    regular: textBot('Makes small talk, encrypted to those whose key it knows', regular),
    spy: textBot('Changes its nick, gets keys, and tells the lobby its public one', spy),
    courier: textBot('Sends a file to somebody in the lobby', courier),
    clumsy: textBot('Earns most errors of the protocol', clumsy),
  },
  machines: [client],
  player,
};
