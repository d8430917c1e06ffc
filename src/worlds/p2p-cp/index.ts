import { map } from 'rxjs';
import { announcer } from '../engines/mesh/announcer.js';
import { neighbour } from '../engines/mesh/neighbour.js';
import type { Note } from '../engines/mesh/notes.js';
import { meshWorld } from '../engines/mesh/world.js';
import type { World } from '../world.js';
import { decode, type Message } from './codec.js';
import { describe, dialect } from './dialect.js';
import { download } from './download.js';
import { open } from './node.js';
import { settings, type Settings } from './settings.js';
import { upload } from './upload.js';

export const p2pCp: World<Settings, Message, Note> = {
  name: 'p2p-cp',
  summary: 'Peers route messages and files for one another over UDP',
  transport: 'udp',
  port: 5000,
  settings,
  assumes: { also: ['crash'] },
  fileSetting: 'file',
  machines: [neighbour, announcer, upload, download],
  ...meshWorld(open, dialect),
  dissect: () => ({ toServer: map(decode), toClient: map(decode) }),
  describe,
  checks: async () => (await import('./checks/index.js')).checks,
};
