import type { Message } from '../../worlds/labyrinth/codec.js';
import { labyrinth } from '../../worlds/labyrinth/index.js';
import type { Note } from '../../worlds/labyrinth/notes.js';
import type { Settings } from '../../worlds/labyrinth/settings.js';
import type { WorldModule } from '../world-module.js';
import { arena } from './arena.js';
import { explorer, fighter, wanderer } from './behaviours.js';
import { bot, botWith } from './client.js';
import { person, player } from './player.js';

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: labyrinth,
  bots: {
    explorer: {
      summary: 'Maps the maze, collects its gold and leaves',
      ...botWith(() => explorer),
    },
    fighter: { summary: 'Arms itself, and attacks whoever it sees', ...botWith(() => fighter) },
    random: { summary: 'Does any of the things that it can', ...botWith(() => wanderer) },
  },
  machines: [bot, person],
  player,
  arena,
};
