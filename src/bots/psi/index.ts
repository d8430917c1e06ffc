import { map } from 'rxjs';
import { parseDownlink, robotCodec, type Message } from '../../worlds/psi/codec.js';
import { psi } from '../../worlds/psi/index.js';
import type { Note } from '../../worlds/psi/notes.js';
import type { Settings } from '../../worlds/psi/settings.js';
import type { WorldModule } from '../world-module.js';
import { arena } from './arena.js';
import { BEHAVIOURS } from './behaviours.js';
import { robotWith } from './client/index.js';
import { robot } from './client/robot.js';
import { player } from './player/index.js';

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: psi,
  bots: {
    ...Object.fromEntries(
      Object.entries(BEHAVIOURS).map(([name, behaviour]) => [name, robotWith(behaviour)]),
    ),
    naive: robotWith(
      { summary: 'Has a real bug: it takes each read for one message' },
      { ...robotCodec, decode: map(parseDownlink) },
    ),
  },
  machines: [robot],
  latecomers: ({ tripLimit }) =>
    tripLimit < 10_000
      ? 'the tripLimit is under ten seconds'
      : { bots: [{ bot: 'sound', settings: { radius: 3 } }], afterMs: 0, withinMs: 20_000 },
  player,
  arena,
};
