import { map } from 'rxjs';
import type { World } from '../world.js';
import { decode, type Message } from './codec.js';
import { invariants } from './invariants/index.js';
import { SOMETIMES } from './invariants/sometimes.js';
import type { Note } from './notes.js';
import { server } from './server/index.js';
import { receiver } from './server/receiver.js';
import { sender } from './server/sender.js';
import { settings, type Settings } from './settings.js';
import { describe } from './view/describe.js';
import { reporter } from './view/index.js';

export const marsUdp: World<Settings, Message, Note> = {
  name: 'mars-udp',
  summary: 'Earth fetches photos from a probe and sends it firmware, through a sliding window',
  transport: 'udp',
  port: 4000,
  independentClients: true,
  storeLimit: ({ storeLimit }) => storeLimit,
  settings,
  assumes: { also: ['crash'] },
  fileSetting: 'firmware',
  machines: [sender, receiver],
  server,
  sometimes: SOMETIMES,
  invariants,
  reporter,
  dissect: () => ({ toServer: map(decode), toClient: map(decode) }),
  describe,
  checks: async () => (await import('./checks/index.js')).checks,
  clientChecks: async () => (await import('./checks/stations/index.js')).stationChecks,
};
