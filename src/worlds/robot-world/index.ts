import type { World } from '../world.js';
import { clientCodec, serverCodec } from './codec/index.js';
import type { Message } from './codec/messages.js';
import { invariants } from './invariants/index.js';
import { OCCASIONS } from './invariants/occasions.js';
import type { Note } from './notes.js';
import { server } from './server/index.js';
import { robot } from './server/robot.js';
import { session } from './server/session.js';
import { serveFlags } from './settings/flags.js';
import { settings, type Settings } from './settings/index.js';
import { describe } from './view/describe.js';
import { reporter } from './view/index.js';

export const robotWorld: World<Settings, Message, Note> = {
  name: 'robot-world',
  summary: 'Robots with guns, shields and mines fight among obstacles and pits',
  transport: 'tcp',
  port: 5000,
  settings,
  assumes: { also: ['crash', 'half-open'] },
  openEnded: true,
  answersEveryRequest: true,
  serveFlags,
  machines: [session, robot],
  server,
  sometimes: OCCASIONS,
  invariants,
  reporter,
  dissect: () => ({ toServer: serverCodec.decode, toClient: clientCodec.decode }),
  describe,
  checks: async () => (await import('./checks/index.js')).checks,
  clientChecks: async () => (await import('./checks/clients.js')).clientChecks,
};
