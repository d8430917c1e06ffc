import { consoleOf } from '../../worlds/engines/mesh/console.js';
import type { Open } from '../../worlds/engines/mesh/node.js';
import type { Note } from '../../worlds/engines/mesh/notes.js';
import { tablePanel } from '../../worlds/engines/mesh/scene.js';
import type { MeshSettings } from '../../worlds/engines/mesh/settings.js';
import { Station } from '../../worlds/engines/mesh/station.js';
import type { Player } from '../world-module.js';

/** A node with a person at its console, who sees their messages and who is reachable. */
export function player<S extends MeshSettings>(open: Open<S>): Player<S, Note> {
  return {
    start(host, config) {
      const station = new Station(host, config, open);
      return {
        ...consoleOf(station, config),
        scene: () => [
          { kind: 'conversation', title: station.node?.router.id, lines: station.lines },
          tablePanel('reachable', station.routes(), station.nameOf),
        ],
      };
    },
  };
}
