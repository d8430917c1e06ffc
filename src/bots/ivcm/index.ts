import type { Note } from '../../worlds/engines/mesh/notes.js';
import type { Message } from '../../worlds/ivcm/codec.js';
import { ivcm } from '../../worlds/ivcm/index.js';
import { open } from '../../worlds/ivcm/node.js';
import type { Settings } from '../../worlds/ivcm/settings.js';
import { chatter, courier, relay } from '../mesh/bots.js';
import { errands } from '../mesh/errands.js';
import { player } from '../mesh/player.js';
import type { WorldModule } from '../world-module.js';

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: ivcm,
  bots: { chatter: chatter(open), courier: courier(open), relay: relay(open) },
  machines: [errands],
  player: player(open),
};
