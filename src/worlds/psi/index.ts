import { filter, pipe } from 'rxjs';
import { quoted } from '../../actors/printable.js';
import type { World } from '../world.js';
import { robotCodec, serverCodec, textOf, type Message } from './codec.js';
import { invariants } from './invariants/index.js';
import { SOMETIMES } from './invariants/sometimes.js';
import type { Note } from './notes.js';
import { server } from './server/index.js';
import { session } from './server/session.js';
import { settings, type Settings } from './settings.js';
import { reporter } from './view/index.js';
import { clientNews } from './view/news.js';

export const psi: World<Settings, Message, Note> = {
  name: 'psi',
  summary: 'A server steers blind robots around obstacles to a secret',
  transport: 'tcp',
  port: 3999,
  independentClients: true,
  clientNews,
  settings,
  assumes: { also: ['crash', 'half-open'] },
  machines: [session],
  server,
  sometimes: SOMETIMES,
  invariants,
  reporter,
  dissect: () => ({
    toServer: pipe(
      serverCodec.decode,
      filter(({ type }) => type !== 'partial'),
    ),
    toClient: robotCodec.decode,
  }),
  describe: (message) =>
    quoted(textOf(message)).slice(1, -1) + (message.type === 'partial' ? '…' : ''),
  checks: async () => (await import('./checks/index.js')).checks,
  clientChecks: async () => (await import('./checks/robots.js')).robotChecks,
};
