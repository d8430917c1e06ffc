import type { WorldModule } from './bots/world-module.js';

/** Every world, loaded only when it is asked for. */
export const CATALOGUE: Readonly<Record<string, () => Promise<{ worldModule: WorldModule }>>> = {
  'robot-world': () => import('./bots/robot-world/index.js'),
  labyrinth: () => import('./bots/labyrinth/index.js'),
  psi: () => import('./bots/psi/index.js'),
  mars: () => import('./bots/mars/index.js'),
  'mars-udp': () => import('./bots/mars-udp/index.js'),
  irc: () => import('./bots/irc/index.js'),
  crimp: () => import('./bots/crimp/index.js'),
  crp: () => import('./bots/crp/index.js'),
  'rooms-text': () => import('./bots/rooms-text/index.js'),
  'rooms-binary': () => import('./bots/rooms-binary/index.js'),
  'rooms-json': () => import('./bots/rooms-json/index.js'),
  'udp-chat': () => import('./bots/udp-chat/index.js'),
  simp: () => import('./bots/simp/index.js'),
  'udp-p2p': () => import('./bots/udp-p2p/index.js'),
  'p2p-cp': () => import('./bots/p2p-cp/index.js'),
  ivcm: () => import('./bots/ivcm/index.js'),
  nmp: () => import('./bots/nmp/index.js'),
  'vk-rpc': () => import('./bots/vk-rpc/index.js'),
};
