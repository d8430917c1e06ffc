import { chatWorld, type Design } from '../engines/rooms/tcp/world.js';
import { stringOf, type Message } from './codec.js';
import { Archive } from './hall.js';
import { CrimpReferee } from './invariants.js';
import { protocol } from './protocol.js';
import { session } from './session.js';
import { settings, type Settings } from './settings.js';

export const design: Design<Settings, Message> = {
  name: 'crimp',
  summary: 'Chat rooms that keep their posts until members fetch them',
  port: 6789,
  settings,
  protocol,
  session,
  hall: (limits) => new Archive({ ...limits, lasting: true }),
  invariants: (runInfo, violate) => new CrimpReferee(runInfo, violate),
  describe: stringOf,
  checks: async () => (await import('./checks.js')).checks,
};

export const crimp = chatWorld(design);
