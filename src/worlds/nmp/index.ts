import { meshWorld } from '../engines/mesh/index.js';
import type { Note } from '../engines/mesh/notes.js';
import { announcer } from '../engines/mesh/server/announcer.js';
import { neighbour } from '../engines/mesh/server/neighbour.js';
import type { World } from '../world.js';
import { codec, describe, type Message } from './codec/index.js';
import { spec } from './invariants.js';
import { ROUTING } from './rules.js';
import { exchange } from './server/exchange.js';
import { open } from './server/index.js';
import { reader } from './server/reader.js';
import { settings, type Settings } from './settings.js';

export const nmp: World<Settings, Message, Note> = {
  name: 'nmp',
  summary: 'Up to 16 users route JSON messages, over one TCP connection each',
  transport: 'tcp',
  port: 8080,
  settings,
  assumes: { also: ['crash'] },
  addressPerHost: true,
  machines: [neighbour, announcer, reader, exchange],
  ...meshWorld(open, ROUTING, spec),
  dissect: () => ({ toServer: codec.decode, toClient: codec.decode }),
  describe,
  checks: async () => (await import('./checks/index.js')).checks,
};
