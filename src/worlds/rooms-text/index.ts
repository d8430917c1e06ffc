import { readable } from '../engines/rooms/codec/text.js';
import { chatWorld, type ChatDefinition } from '../engines/rooms/index.js';
import { lineOf, type Message } from './codec/index.js';
import { protocol } from './codec/protocol.js';
import { invariants, sometimes } from './invariants/index.js';
import { session } from './server/index.js';
import { TextServerState } from './server/state.js';
import { settings, type Settings } from './settings.js';

export const definition: ChatDefinition<Settings, Message> = {
  name: 'rooms-text',
  summary: 'Chat in lines of text, with whispers, RSA messages and files',
  port: 5510,
  settings,
  storeLimit: ({ storeLimit }) => storeLimit,
  fileSetting: 'file',
  protocol,
  session,
  state: (given, host) => new TextServerState(given, host),
  sometimes,
  invariants,
  describe: (message) => readable(lineOf(message)),
  checks: async () => (await import('./checks.js')).checks,
};

export const roomsText = chatWorld(definition);
