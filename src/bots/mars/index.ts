import type { Message } from '../../worlds/mars/codec.js';
import { mars } from '../../worlds/mars/index.js';
import type { Note } from '../../worlds/mars/notes.js';
import type { Settings } from '../../worlds/mars/settings.js';
import type { WorldModule } from '../world-module.js';
import { BEHAVIOURS } from './behaviours.js';
import { rover, roverWith } from './client.js';
import { player } from './player.js';

const ROOMY_BYTES = 1_000_000_000;

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: mars,
  bots: Object.fromEntries(
    Object.entries(BEHAVIOURS).map(([name, each]) => [name, roverWith(each)]),
  ),
  machines: [rover],
  // Others may have used up a small store, and a user's photo may be of any size.
  latecomers: ({ storeLimit, photo }) => ({
    bots: [
      photo || storeLimit < ROOMY_BYTES
        ? { bot: 'idler' }
        : { bot: 'rover', settings: { photos: 1, photoBytes: 500 } },
    ],
    afterMs: 0,
    withinMs: 10_000,
  }),
  player,
};
