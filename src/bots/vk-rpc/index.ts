import type { Message } from '../../worlds/vk-rpc/codec/index.js';
import { vkRpc } from '../../worlds/vk-rpc/index.js';
import type { Note } from '../../worlds/vk-rpc/notes.js';
import type { Settings } from '../../worlds/vk-rpc/settings.js';
import type { WorldModule } from '../world-module.js';
import { BEHAVIOURS } from './behaviours.js';
import { botWith } from './client/index.js';
import { load } from './client/load.js';
import { player } from './player.js';

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: vkRpc,
  bots: Object.fromEntries(
    Object.entries(BEHAVIOURS).map(([name, behaviour]) => [name, botWith(behaviour)]),
  ),
  machines: [load],
  player,
};
