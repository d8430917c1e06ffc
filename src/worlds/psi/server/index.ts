import { attach } from '../../../actors/attach.js';
import type { Host } from '../../../actors/host.js';
import { accept } from '../../../actors/sockets.js';
import type { Program } from '../../world.js';
import { serverCodec } from '../codec.js';
import type { Note } from '../notes.js';
import { TIMEOUT_MS } from '../rules/index.js';
import { PILOTS, type Pilot } from '../rules/pilots.js';
import type { Settings } from '../settings.js';
import { session } from './session.js';

/** A server that steers each robot with the pilot that `pilotFor` gives it. */
export function serverWith(
  pilotFor: (host: Host, settings: Settings, robot: string) => Pilot,
  { machine = session, codec = serverCodec, timeoutMs = TIMEOUT_MS } = {},
): Program<Settings> {
  return {
    start(host, { settings, address }) {
      host.subscribe(accept(host, address), (connection) => {
        const pilot = pilotFor(host, settings, connection.peer);
        const input = { pilot, tripLimitMs: settings.tripLimit };
        // Any byte restarts the time-out, since half a message is heard as `partial`.
        attach(host, connection, machine, { input, codec, silenceMs: timeoutMs });
      });
    },
  };
}

export const server: Program<Settings, Note> = {
  start(host, config) {
    host.note({ type: 'promise' });
    serverWith(() => PILOTS[config.settings.pilot]).start(host, config);
  },
};
