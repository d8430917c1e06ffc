import type { Host } from '../../../actors/host.js';
import { listen } from '../../../actors/sockets.js';
import { wire } from '../../../actors/wire.js';
import type { Program } from '../../world.js';
import { serverCodec } from '../codec.js';
import { PILOTS, type Pilot } from '../rules/pilots.js';
import type { Settings } from '../settings.js';
import { session } from './session.js';

/** A server that steers each robot with the pilot that `pilotFor` gives it. */
export function serverWith(
  pilotFor: (host: Host, settings: Settings, robot: string) => Pilot,
): Program<Settings> {
  return {
    start(host, { settings, address }) {
      listen(host, address, (connection) => {
        const pilot = pilotFor(host, settings, connection.peer);
        const input = { pilot, tripLimitMs: settings.tripLimit };
        wire(host, connection, session, { input, codec: serverCodec });
      });
    },
  };
}

export const server = serverWith((_, settings) => PILOTS[settings.pilot]);
