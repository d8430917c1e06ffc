import { listen } from '../../../actors/sockets.js';
import { wire } from '../../../actors/wire.js';
import { Archive } from '../../engines/photos/archive.js';
import type { Program } from '../../world.js';
import { satelliteCodec } from '../codec/index.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings.js';
import { Locker } from './file-store.js';
import { session } from './session.js';

/** The server: one session for each robot, and one archive for all. */
export function satelliteWith(machine = session, codec = satelliteCodec): Program<Settings, Note> {
  return {
    start(host, { settings, address }) {
      const name = { stem: 'foto', extension: '.png' };
      const archive = new Archive(host.files, name, settings.storeLimit);
      listen(host, address, (connection) => {
        const locker = new Locker(host, archive, connection.peer);
        wire(host, connection, machine, {
          input: { locker },
          codec,
          bulk: true,
          onEnd: () => locker.discard(),
        });
      });
    },
  };
}
