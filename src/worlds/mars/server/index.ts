import { listen } from '../../../actors/sockets.js';
import { wire } from '../../../actors/wire.js';
import { Archive } from '../../engines/photos/archive.js';
import type { Program } from '../../world.js';
import { serverCodec } from '../codec/index.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings.js';
import { FileStore } from './file-store.js';
import { session } from './session.js';

/** The server: one session for each robot, and one archive for all. */
export function serverWith(machine = session, codec = serverCodec): Program<Settings, Note> {
  return {
    start(host, { settings, address }) {
      const name = { stem: 'foto', extension: '.png' };
      const archive = new Archive(host.files, name, settings.storeLimit);
      listen(host, address, (connection) => {
        const store = new FileStore(host, archive, connection.peer);
        wire(host, connection, machine, {
          input: { store },
          codec,
          bulk: true,
          onEnd: () => store.discard(),
        });
      });
    },
  };
}
