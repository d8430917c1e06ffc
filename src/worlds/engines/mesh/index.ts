import type { Tagged } from '../../../actors/journal.js';
import type { World } from '../../world.js';
import { meshInvariants } from './invariants/index.js';
import type { Spec } from './invariants/spec.js';
import type { Note } from './notes.js';
import type { Rules } from './rules/index.js';
import { meshMembers } from './rules/topology.js';
import { serverOn } from './server/index.js';
import type { Open } from './server/node.js';
import type { MeshSettings } from './settings.js';
import { MeshReporter } from './view/index.js';

/** The parts of a world that follow from its node and its spec. */
export function meshWorld<S extends MeshSettings, M extends Tagged>(
  open: Open<S>,
  rules: Rules,
  spec: Spec<M>,
): Pick<World<S, M, Note>, 'openEnded' | 'server' | 'membersFor' | 'invariants' | 'reporter'> {
  return {
    // Relays have no job that ends, and routes can be judged only if the run goes on.
    openEnded: true,
    server: serverOn(open),
    membersFor: meshMembers(rules.capacity),
    invariants: (runInfo, violate) => meshInvariants(spec, runInfo, violate),
    reporter: (runInfo) => new MeshReporter(spec, runInfo),
  };
}
