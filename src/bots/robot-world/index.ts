import { robotWorld } from '../../worlds/robot-world/index.js';
import type { Message } from '../../worlds/robot-world/messages.js';
import type { Note } from '../../worlds/robot-world/notes.js';
import type { Settings } from '../../worlds/robot-world/settings.js';
import type { Listing } from '../listing.js';
import { contest } from './contest.js';
import { FIGHTERS } from './fighters.js';
import { pilot } from './pilot.js';
import { player } from './player.js';

export const listing: Listing<Settings, Message, Note> = {
  world: robotWorld,
  bots: FIGHTERS,
  machines: [pilot],
  player,
  contest,
};
