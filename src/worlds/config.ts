import type { Address } from '../actors/network.js';
import type { ProgramConfig } from './world.js';

/** The server that a bot was given. */
export function serverOf({ peers: [server] }: ProgramConfig): Address {
  if (!server) throw new Error('this bot was given no server');
  return server;
}
