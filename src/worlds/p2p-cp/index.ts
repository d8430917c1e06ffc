import { map } from 'rxjs';
import { meshWorld } from '../engines/mesh/index.js';
import type { Note } from '../engines/mesh/notes.js';
import { announcer } from '../engines/mesh/server/announcer.js';
import { neighbour } from '../engines/mesh/server/neighbour.js';
import type { World } from '../world.js';
import { decode, describe, type Message } from './codec.js';
import { spec } from './invariants.js';
import { ROUTING } from './rules.js';
import { download } from './server/download.js';
import { open } from './server/index.js';
import { upload } from './server/upload.js';
import { settings, type Settings } from './settings.js';

export const p2pCp: World<Settings, Message, Note> = {
  name: 'p2p-cp',
  summary: 'Peers route messages and files for one another over UDP',
  transport: 'udp',
  port: 5000,
  settings,
  assumes: { also: ['crash'] },
  fileSetting: 'file',
  machines: [neighbour, announcer, upload, download],
  ...meshWorld(open, ROUTING, spec),
  dissect: () => ({ toServer: map(decode), toClient: map(decode) }),
  describe,
  checks: async () => (await import('./checks/index.js')).checks,
};
