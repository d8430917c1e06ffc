import type { Message } from '../../worlds/robot-world/codec/messages.js';
import { robotWorld } from '../../worlds/robot-world/index.js';
import type { Note } from '../../worlds/robot-world/notes.js';
import type { Settings } from '../../worlds/robot-world/settings/index.js';
import type { WorldModule } from '../world-module.js';
import { arena } from './arena.js';
import { fighter, wanderer } from './behaviours/fighter.js';
import { FIGHTERS } from './behaviours/index.js';
import { pilot } from './client/pilot.js';
import { player } from './player/index.js';

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: robotWorld,
  bots: FIGHTERS,
  machines: [fighter, wanderer, pilot],
  player,
  arena,
};
