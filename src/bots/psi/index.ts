import { map } from 'rxjs';
import { parseDownlink, robotCodec, type Message } from '../../worlds/psi/codec.js';
import { psi } from '../../worlds/psi/index.js';
import type { Note } from '../../worlds/psi/notes.js';
import type { Settings } from '../../worlds/psi/settings.js';
import type { Listing } from '../listing.js';
import { contest } from './contest.js';
import { driver } from './driver.js';
import { FIRMWARE } from './firmware.js';
import { robotWith } from './launch.js';
import { player } from './player.js';
import { robot } from './robot.js';

export const listing: Listing<Settings, Message, Note> = {
  world: psi,
  bots: {
    ...Object.fromEntries(
      Object.entries(FIRMWARE).map(([name, firmware]) => [name, robotWith(firmware)]),
    ),
    naive: robotWith(
      { summary: 'Has a real bug: it takes each read for one message' },
      { ...robotCodec, decode: map(parseDownlink) },
    ),
  },
  machines: [robot, driver],
  player,
  contest,
};
