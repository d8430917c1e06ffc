import type { World } from '../world.js';
import { roverCodec, satelliteCodec } from './codec.js';
import { invariants } from './invariants.js';
import { describe, type Message } from './messages.js';
import type { Note } from './notes.js';
import { satelliteWith } from './satellite.js';
import { session } from './session.js';
import { settings, type Settings } from './settings.js';
import { reporter } from './spectator.js';

export const mars: World<Settings, Message, Note> = {
  name: 'mars',
  summary: 'Rovers log in to a satellite, and send it sensor lines and photos',
  transport: 'tcp',
  port: 3999,
  settings,
  fileSetting: 'photo',
  machines: [session],
  server: satelliteWith(),
  invariants,
  reporter,
  dissect: () => ({ toServer: satelliteCodec.decode, toClient: roverCodec.decode }),
  describe,
  checks: async () => (await import('./checks/index.js')).checks,
};
