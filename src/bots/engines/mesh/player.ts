import type { Note } from '../../../worlds/engines/mesh/notes.js';
import { consoleOf } from '../../../worlds/engines/mesh/server/index.js';
import { Messenger } from '../../../worlds/engines/mesh/server/messenger.js';
import type { Open } from '../../../worlds/engines/mesh/server/node.js';
import type { MeshSettings } from '../../../worlds/engines/mesh/settings.js';
import { tablePanel } from '../../../worlds/engines/mesh/view/scene.js';
import type { Player } from '../../world-module.js';

/** A node with a person at its console, who sees their messages and who is reachable. */
export function player<S extends MeshSettings>(open: Open<S>): Player<S, Note> {
  return {
    start(host, config) {
      const messenger = new Messenger(host, config, open);
      return {
        ...consoleOf(messenger, config),
        scene: () => [
          { kind: 'conversation', title: messenger.node?.id, lines: messenger.lines },
          tablePanel('reachable', messenger.routes(), messenger.nameOf),
        ],
      };
    },
  };
}
