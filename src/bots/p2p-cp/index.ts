import type { Note } from '../../worlds/engines/mesh/notes.js';
import type { Message } from '../../worlds/p2p-cp/codec.js';
import { p2pCp } from '../../worlds/p2p-cp/index.js';
import { open } from '../../worlds/p2p-cp/server/index.js';
import type { Settings } from '../../worlds/p2p-cp/settings.js';
import { chatter, courier } from '../engines/mesh/behaviours.js';
import { meshBots } from '../engines/mesh/index.js';
import type { WorldModule } from '../world-module.js';

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: p2pCp,
  ...meshBots(open, { chatter, courier }),
};
