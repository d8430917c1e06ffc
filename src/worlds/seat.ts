import type { Address } from '../actors/network.js';
import type { Seat } from './world.js';

/** The server that a bot was given. */
export function serverOf({ peers: [server] }: Seat): Address {
  if (!server) throw new Error('this bot was given no server');
  return server;
}
