import { listen } from '../../../actors/sockets.js';
import { wire } from '../../../actors/wire.js';
import type { Program } from '../../world.js';
import { serverCodec } from '../codec/index.js';
import type { Note } from '../notes.js';
import { layoutOf } from '../rules/layout.js';
import type { Settings } from '../settings/index.js';
import { operate } from './console.js';
import { robot } from './robot.js';
import { session } from './session.js';
import { ServerState, type ClientRecord } from './state.js';

export const MAX_CONNECTIONS = 10_000;

const PARTS = { robot, codec: serverCodec, maxConnections: MAX_CONNECTIONS };

/** A server with some of its parts replaced. */
export function serverWith(replaced: Partial<typeof PARTS>): Program<Settings, Note> {
  const parts = { ...PARTS, ...replaced };
  return {
    start(host, { settings, address }) {
      const layout = layoutOf(settings, host.random.stream('layout'));
      const world = new ServerState(host, settings, layout, parts.robot);
      let connections = 0;
      host.note({ type: 'layout', layout });
      listen(host, address, (connection) => {
        const owner: ClientRecord = {
          robots: new Set(),
          notify: (notice) => actor.send({ type: 'notice', notice }),
        };
        const admitted = ++connections <= parts.maxConnections;
        const actor = wire(host, connection, session, {
          input: { world, owner, admitted, idleLimitMs: settings.idleLimit },
          codec: parts.codec,
          onEnd() {
            connections--;
            for (const record of owner.robots) world.remove(record);
          },
        });
      });
      return { command: (line) => operate(host, world, line) };
    },
  };
}

export const server = serverWith({});
