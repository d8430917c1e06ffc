import { readable } from '../engines/rooms/tcp/text.js';
import { chatWorld, type Design } from '../engines/rooms/tcp/world.js';
import { lineOf, type Message } from './codec.js';
import { Locksmith } from './hall.js';
import { TextReferee } from './invariants.js';
import { protocol } from './protocol.js';
import { session } from './session.js';
import { settings, type Settings } from './settings.js';

export const design: Design<Settings, Message> = {
  name: 'rooms-text',
  summary: 'Chat in lines of text, with whispers, RSA messages and files',
  port: 5510,
  settings,
  fileSetting: 'file',
  protocol,
  session,
  hall: (given, host) => new Locksmith(given, host),
  invariants: (runInfo, violate) => new TextReferee(runInfo, violate),
  describe: (message) => readable(lineOf(message)),
  checks: async () => (await import('./checks.js')).checks,
};

export const roomsText = chatWorld(design);
