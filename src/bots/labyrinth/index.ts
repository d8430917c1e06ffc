import type { Message } from '../../worlds/labyrinth/codec.js';
import { labyrinth } from '../../worlds/labyrinth/index.js';
import type { Note } from '../../worlds/labyrinth/notes.js';
import type { Settings } from '../../worlds/labyrinth/settings.js';
import type { WorldModule } from '../world-module.js';
import { arena } from './arena.js';
import { champion } from './behaviours/champion/index.js';
import { proclaim } from './behaviours/herald.js';
import { brawler, explorer, fighter, wanderer } from './behaviours/index.js';
import { newcomer, newcomerBot } from './behaviours/newcomer.js';
import { rude, rudeBot } from './behaviours/rude.js';
import { bot } from './client/bot.js';
import { botWith } from './client/index.js';
import { player } from './player.js';

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: labyrinth,
  bots: {
    explorer: {
      summary: 'Maps the maze, collects its gold and leaves',
      ...botWith(() => explorer),
    },
    champion: {
      summary: 'Searches where most is to gain, arms itself, and holds the exit',
      ...botWith(() => ({ asksChampion: true })),
    },
    fighter: { summary: 'Arms itself, and attacks whoever it sees', ...botWith(() => fighter) },
    random: { summary: 'Does any of the things that it can', ...botWith(() => wanderer) },
    brawler: {
      summary: 'Seeks out other players, and never stops attacking',
      ...botWith(() => brawler),
    },
    herald: {
      summary: 'A fighter that shouts what it knows at each view',
      ...botWith(() => fighter, proclaim),
    },
    rude: { summary: 'Acts out of turn, sends junk, floods, and outstays its game', ...rudeBot },
    newcomer: { summary: 'Joins, takes one look and leaves', ...newcomerBot },
  },
  machines: [bot, champion, rude, newcomer],
  // The rules allow a stalemate, so a fresh client cannot be asked to finish a game.
  latecomers: () => ({ bots: [{ bot: 'newcomer' }], afterMs: 0, withinMs: 10_000 }),
  withBots: { lobby: '15s' },
  player,
  arena,
};
