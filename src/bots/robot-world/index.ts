import type { Message } from '../../worlds/robot-world/codec/messages.js';
import { robotWorld } from '../../worlds/robot-world/index.js';
import type { Note } from '../../worlds/robot-world/notes.js';
import type { Settings } from '../../worlds/robot-world/settings/index.js';
import type { WorldModule } from '../world-module.js';
import { arena } from './arena.js';
import { champion } from './behaviours/champion.js';
import { fighter, wanderer } from './behaviours/fighter.js';
import { BOTS } from './behaviours/index.js';
import { pilot } from './client/pilot.js';
import { reciter } from './client/reciter.js';
import { scout } from './client/scout.js';
import { player } from './player/index.js';

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: robotWorld,
  bots: BOTS,
  machines: [fighter, wanderer, champion, pilot, scout, reciter],
  latecomers: ({ idleLimit }) =>
    idleLimit < 1000
      ? 'the server drops a client within a second'
      : { bots: [{ bot: 'scout' }], afterMs: 0, withinMs: 15_000 },
  withBots: { starts: 'apart', actionTime: '200ms', think: '1300ms' },
  player,
  arena,
};
