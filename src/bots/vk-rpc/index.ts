import { vkRpc } from '../../worlds/vk-rpc/index.js';
import type { Message } from '../../worlds/vk-rpc/messages.js';
import type { Note } from '../../worlds/vk-rpc/notes.js';
import type { Settings } from '../../worlds/vk-rpc/settings.js';
import type { Bot, WorldModule } from '../world-module.js';
import { HABITS, type Habit } from './habits.js';
import { Load } from './load.js';
import { player } from './player.js';

function botWith(habit: Habit): Bot<Settings, Note> {
  return {
    summary: habit.summary,
    start(host, config) {
      const load = new Load(host, config, habit);
      return { shutDown: () => load.stop() };
    },
  };
}

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: vkRpc,
  bots: Object.fromEntries(Object.entries(HABITS).map(([name, habit]) => [name, botWith(habit)])),
  player,
};
