import type { Note } from '../../worlds/engines/mesh/notes.js';
import type { Message } from '../../worlds/nmp/codec.js';
import { nmp } from '../../worlds/nmp/index.js';
import { open } from '../../worlds/nmp/node.js';
import type { Settings } from '../../worlds/nmp/settings.js';
import { chatter, relay } from '../mesh/bots.js';
import { errands } from '../mesh/errands.js';
import { player } from '../mesh/player.js';
import type { WorldModule } from '../world-module.js';

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: nmp,
  bots: { chatter: chatter(open), relay: relay(open) },
  machines: [errands],
  player: player(open),
};
