import type { Note } from '../../worlds/engines/mesh/notes.js';
import type { Message } from '../../worlds/nmp/codec/index.js';
import { nmp } from '../../worlds/nmp/index.js';
import { open } from '../../worlds/nmp/server/index.js';
import type { Settings } from '../../worlds/nmp/settings.js';
import { chatter } from '../engines/mesh/behaviours.js';
import { meshBots } from '../engines/mesh/index.js';
import type { WorldModule } from '../world-module.js';

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: nmp,
  ...meshBots(open, { chatter }),
};
