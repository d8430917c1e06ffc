import { announcer } from '../engines/mesh/announcer.js';
import { neighbour } from '../engines/mesh/neighbour.js';
import type { Note } from '../engines/mesh/notes.js';
import { meshWorld } from '../engines/mesh/world.js';
import type { World } from '../world.js';
import { codec, type Message } from './codec.js';
import { inbound, outbound } from './connections.js';
import { describe, dialect } from './dialect.js';
import { exchange } from './exchange.js';
import { open } from './node.js';
import { settings, type Settings } from './settings.js';

export const nmp: World<Settings, Message, Note> = {
  name: 'nmp',
  summary: 'Up to 16 users route JSON messages, over one TCP connection each',
  transport: 'tcp',
  port: 8080,
  settings,
  assumes: { also: ['crash'] },
  addressPerHost: true,
  machines: [neighbour, announcer, outbound, inbound, exchange],
  ...meshWorld(open, dialect),
  dissect: () => ({ toServer: codec.decode, toClient: codec.decode }),
  describe,
  checks: async () => (await import('./checks/index.js')).checks,
};
