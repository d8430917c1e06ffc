import { chatWorld, type Design } from '../engines/rooms/tcp/world.js';
import type { Message } from './codec.js';
import { Exchange } from './hall.js';
import { CrpReferee } from './invariants.js';
import { protocol } from './protocol.js';
import { session } from './session.js';
import { settings, type Settings } from './settings.js';

export const design: Design<Settings, Message> = {
  name: 'crp',
  summary: 'Accounts, invitations, and chat in sessions of two',
  port: 10086,
  settings,
  protocol,
  session,
  hall: (given, host) => new Exchange(given, host),
  invariants: (runInfo, violate) => new CrpReferee(runInfo, violate),
  describe: ({ type, status, user, session: id, source, target, body }) =>
    [type, status, user, id, source && `${source}→${target}`, body].filter(Boolean).join(' '),
  checks: async () => (await import('./checks.js')).checks,
};

export const crp = chatWorld(design);
