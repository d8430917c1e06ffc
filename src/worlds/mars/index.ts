import type { World } from '../world.js';
import { roverCodec, serverCodec, type Message } from './codec.js';
import { invariants } from './invariants/index.js';
import { SOMETIMES } from './invariants/sometimes.js';
import type { Note } from './notes.js';
import { serverWith } from './server/index.js';
import { session } from './server/session.js';
import { settings, type Settings } from './settings.js';
import { describe } from './view/describe.js';
import { reporter } from './view/index.js';

export const mars: World<Settings, Message, Note> = {
  name: 'mars',
  summary: 'Rovers log in to a satellite, and send it sensor lines and photos',
  transport: 'tcp',
  port: 3999,
  independentClients: true,
  clientNews: () => ({
    see: (message) =>
      message.type === 'name' && message.first
        ? { name: message.bytes.toString('utf8', 0, 32) }
        : undefined,
  }),
  storeLimit: ({ storeLimit }) => storeLimit,
  settings,
  assumes: { also: ['crash', 'half-open'] },
  fileSetting: 'photo',
  machines: [session],
  server: serverWith(),
  sometimes: SOMETIMES,
  invariants,
  reporter,
  dissect: () => ({ toServer: serverCodec.decode, toClient: roverCodec.decode }),
  describe,
  checks: async () => (await import('./checks/index.js')).checks,
};
