import { map } from 'rxjs';
import { meshWorld } from '../engines/mesh/index.js';
import { decode, describe, endsOfPost } from './codec.js';
import { protocol } from './invariants/index.js';
import { ROUTING } from './rules.js';
import { download } from './server/download.js';
import { open } from './server/index.js';
import { upload } from './server/upload.js';
import { settings } from './settings.js';

export const p2pCp = meshWorld(open, ROUTING, protocol, endsOfPost, {
  name: 'p2p-cp',
  summary: 'Peers route messages and files for one another over UDP',
  transport: 'udp',
  port: 5000,
  settings,
  storeLimit: ({ storeLimit }) => storeLimit,
  assumes: { also: ['crash'] },
  fileSetting: 'file',
  machines: [upload, download],
  dissect: () => ({ toServer: map(decode), toClient: map(decode) }),
  describe,
  checks: async () => (await import('./checks/index.js')).checks,
});
