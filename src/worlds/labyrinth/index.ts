import { printable } from '../../actors/printable.js';
import type { World } from '../world.js';
import { clientCodec, serverCodec, textOf, type Message } from './codec.js';
import { invariants } from './invariants/index.js';
import { SOMETIMES } from './invariants/vantage.js';
import type { Note } from './notes.js';
import { game } from './server/game.js';
import { server } from './server/index.js';
import { session } from './server/session.js';
import { settings, type Settings } from './settings.js';
import { reporter } from './view/index.js';

export const labyrinth: World<Settings, Message, Note> = {
  name: 'labyrinth',
  summary: 'Players take turns to find gold in a maze, fight, and race for the exit',
  transport: 'tcp',
  port: 4444,
  settings,
  assumes: { also: ['crash', 'half-open'] },
  // The rules allow a stalemate: two players in armour can each hold gold that the other needs.
  openEnded: true,
  answersEveryRequest: true,
  machines: [game, session],
  server,
  sometimes: SOMETIMES,
  invariants,
  reporter,
  dissect: ({ dialect }) => ({
    toServer: serverCodec(dialect).decode,
    toClient: clientCodec.decode,
  }),
  describe: (message) => printable(textOf(message).replaceAll('\n', ' ')),
  checks: async () => (await import('./checks/index.js')).checks,
  clientChecks: async () => (await import('./checks/players.js')).playerChecks,
};
