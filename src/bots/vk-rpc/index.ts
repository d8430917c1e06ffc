import { vkRpc } from '../../worlds/vk-rpc/index.js';
import type { Message } from '../../worlds/vk-rpc/messages.js';
import type { Note } from '../../worlds/vk-rpc/notes.js';
import type { Settings } from '../../worlds/vk-rpc/settings.js';
import type { Bot, Listing } from '../listing.js';
import { HABITS, type Habit } from './habits.js';
import { Load } from './load.js';
import { player } from './player.js';

function botWith(habit: Habit): Bot<Settings, Note> {
  return {
    summary: habit.summary,
    start(host, seat) {
      const load = new Load(host, seat, habit);
      return { shutDown: () => load.stop() };
    },
  };
}

export const listing: Listing<Settings, Message, Note> = {
  world: vkRpc,
  bots: Object.fromEntries(Object.entries(HABITS).map(([name, habit]) => [name, botWith(habit)])),
  player,
};
