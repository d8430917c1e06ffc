import type { Message } from '../../worlds/vk-rpc/codec/index.js';
import { vkRpc } from '../../worlds/vk-rpc/index.js';
import type { Note } from '../../worlds/vk-rpc/notes.js';
import type { Settings } from '../../worlds/vk-rpc/settings.js';
import type { Bot, WorldModule } from '../world-module.js';
import { BEHAVIOURS, type Behaviour } from './behaviours.js';
import { Load } from './client/load.js';
import { player } from './player.js';

function botWith(behaviour: Behaviour): Bot<Settings, Note> {
  return {
    summary: behaviour.summary,
    start(host, config) {
      const load = new Load(host, config, behaviour);
      return { shutDown: () => load.stop() };
    },
  };
}

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: vkRpc,
  bots: Object.fromEntries(
    Object.entries(BEHAVIOURS).map(([name, behaviour]) => [name, botWith(behaviour)]),
  ),
  player,
};
