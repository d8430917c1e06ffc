import type { Message } from '../../worlds/mars/codec.js';
import { mars } from '../../worlds/mars/index.js';
import type { Note } from '../../worlds/mars/notes.js';
import type { Settings } from '../../worlds/mars/settings.js';
import type { WorldModule } from '../world-module.js';
import { BEHAVIOURS } from './behaviours.js';
import { rover, roverWith } from './client.js';
import { player } from './player.js';

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: mars,
  bots: Object.fromEntries(
    Object.entries(BEHAVIOURS).map(([name, each]) => [name, roverWith(each)]),
  ),
  machines: [rover],
  player,
};
