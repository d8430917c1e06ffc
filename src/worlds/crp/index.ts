import { chatWorld, type ChatDefinition } from '../engines/rooms/index.js';
import type { Message } from './codec/index.js';
import { protocol } from './codec/protocol.js';
import { invariants, sometimes } from './invariants/index.js';
import { session } from './server/index.js';
import { CrpServerState } from './server/state.js';
import { settings, type Settings } from './settings.js';

export const definition: ChatDefinition<Settings, Message> = {
  name: 'crp',
  summary: 'Accounts, invitations, and chat in sessions of two',
  port: 10086,
  settings,
  protocol,
  session,
  state: (given, host) => new CrpServerState(given, host),
  sometimes,
  invariants,
  describe: ({ type, status, user, session: id, source, target, body }) =>
    [type, status, user, id, source && `${source}→${target}`, body].filter(Boolean).join(' '),
  checks: async () => (await import('./checks.js')).checks,
};

export const crp = chatWorld(definition);
