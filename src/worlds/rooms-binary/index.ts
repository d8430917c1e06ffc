import { chatWorld, type Design } from '../engines/rooms/tcp/world.js';
import type { Message } from './codec.js';
import { Channels } from './hall.js';
import { BinaryReferee } from './invariants.js';
import { protocol } from './protocol.js';
import { session } from './session.js';
import { settings, type Settings } from './settings.js';

export const design: Design<Settings, Message> = {
  name: 'rooms-binary',
  summary: 'Chat channels in fixed messages of 293 bytes, with logins',
  port: 5013,
  settings,
  protocol,
  session,
  hall: (given, host) => new Channels(given, host),
  invariants: (runInfo, violate) => new BinaryReferee(runInfo, violate),
  describe: ({ type, response, user, channel, member, text }) =>
    [type, response !== 'INVALID' && response, user, channel, member, text]
      .filter(Boolean)
      .join(' '),
  checks: async () => (await import('./checks.js')).checks,
};

export const roomsBinary = chatWorld(design);
