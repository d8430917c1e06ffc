import { map } from 'rxjs';
import { meshWorld } from '../engines/mesh/index.js';
import type { Note } from '../engines/mesh/notes.js';
import { announcer } from '../engines/mesh/server/announcer.js';
import { neighbour } from '../engines/mesh/server/neighbour.js';
import type { World } from '../world.js';
import { decode, describe, type Message } from './codec/index.js';
import { invariants } from './invariants/index.js';
import { spec } from './invariants/spec.js';
import { ROUTING } from './rules.js';
import { assembly } from './server/assembly.js';
import { channel } from './server/channel.js';
import { open } from './server/index.js';
import { session } from './server/session.js';
import { settings, type Settings } from './settings.js';

export const ivcm: World<Settings, Message, Note> = {
  name: 'ivcm',
  summary: 'Peers with OpenPGP keys route encrypted chat in 100-byte datagrams',
  transport: 'udp',
  port: 5015,
  settings,
  // One sequence bit cannot tell a late copy from the next packet.
  assumes: { never: ['duplicate', 'reorder'], also: ['crash'] },
  fileSetting: 'file',
  machines: [neighbour, announcer, channel, assembly, session],
  ...meshWorld(open, ROUTING, spec),
  invariants,
  dissect: () => ({ toServer: map(decode), toClient: map(decode) }),
  describe,
  checks: async () => (await import('./checks/index.js')).checks,
};
