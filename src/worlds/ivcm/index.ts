import { map } from 'rxjs';
import { meshWorld } from '../engines/mesh/index.js';
import { decode, describe, endsOfPost } from './codec/index.js';
import { protocol } from './invariants/index.js';
import { ROUTING } from './rules.js';
import { assembly } from './server/assembly.js';
import { channel } from './server/channel.js';
import { open } from './server/index.js';
import { session } from './server/session.js';
import { settings } from './settings.js';

export const ivcm = meshWorld(open, ROUTING, protocol, endsOfPost, {
  name: 'ivcm',
  summary: 'Peers with OpenPGP keys route encrypted chat in 100-byte datagrams',
  transport: 'udp',
  port: 5015,
  settings,
  storeLimit: ({ storeLimit }) => storeLimit,
  warnings: ({ keyring }) =>
    keyring?.skipped.map((why) => `the keyring: ${why}, so it is skipped`) ?? [],
  // One sequence bit cannot tell a late copy from the next packet.
  assumes: { never: ['duplicate', 'reorder'], also: ['crash'] },
  fileSetting: 'file',
  machines: [channel, assembly, session],
  dissect: () => ({ toServer: map(decode), toClient: map(decode) }),
  describe,
  checks: async () => (await import('./checks/index.js')).checks,
});
