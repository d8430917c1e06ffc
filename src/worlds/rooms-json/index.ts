import { chatWorld, type ChatDefinition } from '../engines/rooms/index.js';
import type { Message } from './codec/index.js';
import { protocol } from './codec/protocol.js';
import { invariants, sometimes } from './invariants/index.js';
import { JsonServerState, session } from './server.js';
import { settings, type Settings } from './settings.js';

export const definition: ChatDefinition<Settings, Message> = {
  name: 'rooms-json',
  summary: 'Chat in JSON objects: several rooms at once, private messages and notices',
  port: 5594,
  settings,
  protocol,
  session,
  state: (given, host) => new JsonServerState(given, host),
  sometimes,
  invariants,
  describe: ({ type, username, text }) => `${type} ${username} ${text}`,
  checks: async () => (await import('./checks.js')).checks,
};

export const roomsJson = chatWorld(definition);
