import { mergeMap } from 'rxjs';
import { attach } from '../../../actors/attach.js';
import type { Files } from '../../../actors/files.js';
import type { Host } from '../../../actors/host.js';
import { ofType } from '../../../actors/operators.js';
import { accept } from '../../../actors/sockets.js';
import { Archive } from '../../engines/photos/archive.js';
import { SharedArchive } from '../../engines/photos/shared-archive.js';
import type { Program } from '../../world.js';
import { serverCodec } from '../codec.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings.js';
import { FileStore } from './file-store.js';
import { session } from './session.js';

/** The satellite: one session for each robot, and one archive for all. */
export function serverWith(machine = session, codec = serverCodec): Program<Settings, Note> {
  return {
    start(host, { settings, address }) {
      host.note({ type: 'promise', hasShares: true });
      const name = { stem: 'foto', extension: '.png' };
      const archive = new Archive(withNotes(host), name);
      const shares = new SharedArchive(archive, host.files, settings.storeLimit);
      host.subscribe(accept(host, address), (connection) => {
        const store = new FileStore(host, shares.of(connection.remote), connection.peer);
        const running = attach(host, connection, machine, { input: undefined, codec, bulk: true });
        const request$ = running.emitted$.pipe(ofType('append', 'write', 'keep', 'discard'));
        running.receive(request$.pipe(mergeMap((request) => store.handle(request))));
        host.subscribe(running.ended$, () => store.handle({ type: 'discard' }));
      });
    },
  };
}

/** The journal shows whole files by itself, but not what is appended to the log. */
function withNotes(host: Host<Note>): Files {
  return {
    draft: () => host.files.draft(),
    append(name, bytes) {
      host.files.append(name, bytes);
      host.note({ type: 'logged', file: name, line: Buffer.from(bytes).toString() });
    },
  };
}
