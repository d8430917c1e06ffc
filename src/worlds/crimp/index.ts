import { chatWorld, type ChatDefinition } from '../engines/rooms/index.js';
import { stringOf, type Message } from './codec/index.js';
import { protocol } from './codec/protocol.js';
import { invariants, sometimes } from './invariants/index.js';
import { session } from './server/index.js';
import { CrimpServerState } from './server/state.js';
import { settings, type Settings } from './settings.js';

export const definition: ChatDefinition<Settings, Message> = {
  name: 'crimp',
  summary: 'Chat rooms that keep their posts until members fetch them',
  port: 6789,
  settings,
  protocol,
  session,
  state: (given, host) => new CrimpServerState(given, host),
  sometimes,
  invariants,
  describe: stringOf,
  checks: async () => (await import('./checks.js')).checks,
};

export const crimp = chatWorld(definition);
