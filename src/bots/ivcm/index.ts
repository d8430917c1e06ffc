import type { Note } from '../../worlds/engines/mesh/notes.js';
import type { Message } from '../../worlds/ivcm/codec/index.js';
import { ivcm } from '../../worlds/ivcm/index.js';
import { open } from '../../worlds/ivcm/server/index.js';
import type { Settings } from '../../worlds/ivcm/settings.js';
import { chatter, courier } from '../engines/mesh/behaviours.js';
import { meshBots } from '../engines/mesh/index.js';
import type { WorldModule } from '../world-module.js';

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: ivcm,
  ...meshBots(open, { chatter, courier }),
};
