import type { World } from '../world.js';
import { clientCodec, describe, serverCodec } from './codec.js';
import { serveFlags } from './flags.js';
import { invariants } from './invariants.js';
import type { Message } from './messages.js';
import type { Note } from './notes.js';
import { robot } from './robot.js';
import { server } from './server.js';
import { session } from './session.js';
import { settings, type Settings } from './settings.js';
import { reporter } from './spectator.js';

export const robotWorld: World<Settings, Message, Note> = {
  name: 'robot-world',
  summary: 'Robots with guns, shields and mines fight among obstacles and pits',
  transport: 'tcp',
  port: 5000,
  settings,
  openEnded: true,
  serveFlags,
  machines: [session, robot],
  server,
  invariants,
  reporter,
  dissect: () => ({ toServer: serverCodec.decode, toClient: clientCodec.decode }),
  describe,
  checks: async () => (await import('./checks/index.js')).checks,
};
