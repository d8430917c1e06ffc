import { listen } from '../../actors/sockets.js';
import { wire } from '../../actors/wire.js';
import type { Program } from '../world.js';
import { Battle, type Owner } from './battle.js';
import { serverCodec } from './codec.js';
import { operate } from './console.js';
import { layoutOf } from './layout.js';
import type { Note } from './notes.js';
import { robot } from './robot.js';
import { session } from './session.js';
import type { Settings } from './settings.js';

export const MAX_CONNECTIONS = 10_000;

const PARTS = { robot, codec: serverCodec, maxConnections: MAX_CONNECTIONS };

/** A server with some of its parts replaced. */
export function serverWith(replaced: Partial<typeof PARTS>): Program<Settings, Note> {
  const parts = { ...PARTS, ...replaced };
  return {
    start(host, { settings, address }) {
      const layout = layoutOf(settings, host.random.stream('layout'));
      const battle = new Battle(host, settings, layout, parts.robot);
      let connections = 0;
      host.note({ type: 'layout', layout });
      listen(host, address, (connection) => {
        const owner: Owner = {
          units: new Set(),
          notify: (notice) => actor.send({ type: 'notice', notice }),
        };
        const admitted = ++connections <= parts.maxConnections;
        const actor = wire(host, connection, session, {
          input: { battle, owner, admitted, idleLimitMs: settings.idleLimit },
          codec: parts.codec,
          onEnd() {
            connections--;
            for (const unit of owner.units) battle.remove(unit);
          },
        });
      });
      return { command: (line) => operate(host, battle, line) };
    },
  };
}

export const server = serverWith({});
