import type { Note } from '../../worlds/engines/mesh/notes.js';
import type { Message } from '../../worlds/ivcm/codec/index.js';
import { ivcm } from '../../worlds/ivcm/index.js';
import { open } from '../../worlds/ivcm/server/index.js';
import type { Settings } from '../../worlds/ivcm/settings.js';
import { errands } from '../engines/mesh/behaviours.js';
import { chatter, courier, relay } from '../engines/mesh/index.js';
import { player } from '../engines/mesh/player.js';
import type { WorldModule } from '../world-module.js';

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: ivcm,
  bots: { chatter: chatter(open), courier: courier(open), relay: relay(open) },
  machines: [errands],
  player: player(open),
};
