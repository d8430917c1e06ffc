import { map } from 'rxjs';
import { announcer } from '../engines/mesh/announcer.js';
import { neighbour } from '../engines/mesh/neighbour.js';
import type { Note } from '../engines/mesh/notes.js';
import { meshWorld } from '../engines/mesh/world.js';
import { resending } from '../engines/stop-and-wait/resending.js';
import type { World } from '../world.js';
import { assembly } from './assembly.js';
import { decode, type Message } from './codec.js';
import { describe, dialect } from './dialect.js';
import { invariants } from './invariants.js';
import { open } from './node.js';
import { session } from './session.js';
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
  machines: [neighbour, announcer, resending, assembly, session],
  ...meshWorld(open, dialect),
  invariants,
  dissect: () => ({ toServer: map(decode), toClient: map(decode) }),
  describe,
  checks: async () => (await import('./checks/index.js')).checks,
};
