import type { Tagged } from '../../../actors/journal.js';
import type { World } from '../../world.js';
import { serverOn } from './console.js';
import type { Dialect } from './dialect.js';
import { meshInvariants } from './invariants.js';
import type { Open } from './node.js';
import type { Note } from './notes.js';
import type { MeshSettings } from './settings.js';
import { MeshReporter } from './spectator.js';
import { meshMembers } from './topology.js';

/** The parts of a world that follow from its node and its dialect. */
export function meshWorld<S extends MeshSettings, M extends Tagged>(
  open: Open<S>,
  dialect: Dialect<M>,
): Pick<World<S, M, Note>, 'openEnded' | 'server' | 'membersFor' | 'invariants' | 'reporter'> {
  return {
    // Relays have no job that ends, and routes can be judged only if the run goes on.
    openEnded: true,
    server: serverOn(open),
    membersFor: meshMembers(dialect.rules.capacity),
    invariants: (runInfo, violate) => meshInvariants(dialect, runInfo, violate),
    reporter: (runInfo) => new MeshReporter(dialect, runInfo),
  };
}
