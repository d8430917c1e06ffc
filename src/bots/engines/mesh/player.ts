import { tap } from 'rxjs';
import type { Note } from '../../../worlds/engines/mesh/notes.js';
import { consoleOf } from '../../../worlds/engines/mesh/server/console.js';
import { startNode, type MeshNode, type Open } from '../../../worlds/engines/mesh/server/node.js';
import type { MeshSettings } from '../../../worlds/engines/mesh/settings.js';
import { tablePanel } from '../../../worlds/engines/mesh/view/scene.js';
import type { Player } from '../../world-module.js';

/** A node with a person at its console, who sees their messages and who is reachable. */
export function player<S extends MeshSettings>(open: Open<S>): Player<S, Note> {
  return {
    start(host, config) {
      let node: MeshNode | undefined;
      const node$ = startNode(open, host, config).pipe(
        tap((opened) => {
          node = opened;
          node.tellUser(`the protocol carries no names, so the others know you as ${node.id}`);
        }),
      );
      return {
        ...consoleOf(host, config, node$),
        scene: () => [
          { kind: 'conversation', title: node?.id, lines: node?.lines ?? [] },
          ...(node?.transfers.panels() ?? []),
          tablePanel('reachable', node?.table.routes() ?? [], node?.nameOf ?? String),
        ],
      };
    },
  };
}
