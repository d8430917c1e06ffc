import type { Listing } from './bots/listing.js';

/** Every world, loaded only when it is asked for. */
export const CATALOGUE: Readonly<Record<string, () => Promise<{ listing: Listing }>>> = {
  'robot-world': () => import('./bots/robot-world/index.js'),
  psi: () => import('./bots/psi/index.js'),
  mars: () => import('./bots/mars/index.js'),
  'mars-udp': () => import('./bots/mars-udp/index.js'),
  labyrinth: () => import('./bots/labyrinth/index.js'),
  irc: () => import('./bots/irc/index.js'),
};
