import type { Note } from '../../worlds/engines/mesh/notes.js';
import type { Message } from '../../worlds/nmp/codec/index.js';
import { nmp } from '../../worlds/nmp/index.js';
import { open } from '../../worlds/nmp/server/index.js';
import type { Settings } from '../../worlds/nmp/settings.js';
import { errands } from '../engines/mesh/behaviours.js';
import { chatter, relay } from '../engines/mesh/index.js';
import { player } from '../engines/mesh/player.js';
import type { WorldModule } from '../world-module.js';

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: nmp,
  bots: { chatter: chatter(open), relay: relay(open) },
  machines: [errands],
  player: player(open),
};
