import { meshWorld } from '../engines/mesh/index.js';
import { codec, describe, endsOfPost } from './codec/index.js';
import { protocol } from './invariants/index.js';
import { ROUTING } from './rules.js';
import { exchange } from './server/exchange.js';
import { open } from './server/index.js';
import { reader } from './server/reader.js';
import { settings } from './settings.js';

export const nmp = meshWorld(open, ROUTING, protocol, endsOfPost, {
  name: 'nmp',
  summary: 'Up to 16 users route JSON messages, over one TCP connection each',
  transport: 'tcp',
  port: 8080,
  settings,
  assumes: { also: ['crash', 'half-open'] },
  addressPerHost: true,
  machines: [reader, exchange],
  dissect: () => ({ toServer: codec.decode, toClient: codec.decode }),
  describe,
  checks: async () => (await import('./checks/index.js')).checks,
});
