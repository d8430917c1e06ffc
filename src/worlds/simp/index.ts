import { map } from 'rxjs';
import { quoted } from '../../actors/printable.js';
import type { Note } from '../engines/stop-and-wait/notes.js';
import { linkReporter } from '../engines/stop-and-wait/view.js';
import type { World } from '../world.js';
import { decode, type Message } from './codec.js';
import { invariants } from './invariants/index.js';
import { SOMETIMES } from './invariants/sometimes.js';
import { server } from './server/index.js';
import { session } from './server/session.js';
import { sender } from './server/user.js';
import { settings, type Settings } from './settings.js';

export const simp: World<Settings, Message, Note> = {
  name: 'simp',
  summary: 'Two users at a time chat over an alternating bit',
  transport: 'udp',
  port: 7777,
  settings,
  assumes: { never: ['reorder'], also: ['crash'] },
  machines: [session, sender],
  server,
  // The usual members. Naming them gives every user a port that others can call.
  membersFor: (bots, settings) => [{ name: 'server', peers: [], settings }, ...bots],
  sometimes: Object.values(SOMETIMES),
  invariants,
  reporter: linkReporter,
  dissect: () => ({ toServer: map(decode), toClient: map(decode) }),
  describe: (message) =>
    message.type === 'malformed'
      ? `malformed: ${message.rule}`
      : `${message.type} ${message.sequence}${message.text && ` ${quoted(message.text)}`}`,
  checks: async () => (await import('./checks/index.js')).checks,
};
