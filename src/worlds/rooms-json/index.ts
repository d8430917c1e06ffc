import { Hall } from '../engines/rooms/tcp/hall.js';
import { chatWorld, type Design } from '../engines/rooms/tcp/world.js';
import type { Message } from './codec.js';
import { JsonReferee } from './invariants.js';
import { protocol } from './protocol.js';
import { session } from './session.js';
import { settings, type Settings } from './settings.js';

export const design: Design<Settings, Message> = {
  name: 'rooms-json',
  summary: 'Chat in JSON objects: several rooms at once, private messages and notices',
  port: 5594,
  settings,
  protocol,
  session,
  hall: (limits) => new Hall({ ...limits, lasting: true }),
  invariants: (runInfo, violate) => new JsonReferee(runInfo, violate),
  describe: ({ type, username, text }) => `${type} ${username} ${text}`,
  checks: async () => (await import('./checks.js')).checks,
};

export const roomsJson = chatWorld(design);
