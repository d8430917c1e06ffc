import { chatWorld, type ChatDefinition } from '../engines/rooms/index.js';
import type { Message } from './codec/index.js';
import { protocol } from './codec/protocol.js';
import { invariants, sometimes } from './invariants/index.js';
import { BinaryServerState, session } from './server.js';
import { settings, type Settings } from './settings.js';

export const definition: ChatDefinition<Settings, Message> = {
  name: 'rooms-binary',
  summary: 'Chat channels in fixed messages of 293 bytes, with logins',
  port: 5013,
  settings,
  protocol,
  session,
  state: (given, host) => new BinaryServerState(given, host),
  sometimes,
  invariants,
  describe: ({ type, response, user, channel, member, text }) =>
    [type, response !== 'INVALID' && response, user, channel, member, text]
      .filter(Boolean)
      .join(' '),
  checks: async () => (await import('./checks.js')).checks,
};

export const roomsBinary = chatWorld(definition);
