import type { Tagged } from '../../../actors/journal.js';
import type { World } from '../../world.js';
import { MeshChecker, SOMETIMES, type Protocol } from './invariants/index.js';
import type { Note } from './notes.js';
import { meshMembers, type Rules } from './rules.js';
import { announcer } from './server/announcer.js';
import { serverOn } from './server/index.js';
import { neighbour } from './server/neighbour.js';
import type { Open } from './server/node.js';
import type { MeshSettings } from './settings.js';
import { MeshReporter, type EndsOfPost } from './view/index.js';

/** Completes a world with the parts that follow from its node, its rules and its invariants. */
export function meshWorld<S extends MeshSettings, M extends Tagged>(
  open: Open<S>,
  rules: Rules,
  protocol: Protocol<S>,
  endsOfPost: EndsOfPost<M>,
  world: Omit<World<S, M, Note>, 'server' | 'invariants' | 'reporter'>,
): World<S, M, Note> {
  return {
    ...world,
    // Relays have no job that ends, and routes can be judged only if the run goes on.
    openEnded: true,
    machines: [neighbour, announcer, ...(world.machines ?? [])],
    server: serverOn(open),
    membersFor: meshMembers(rules.capacity),
    sometimes: [...SOMETIMES, ...protocol.sometimes],
    invariants: (runInfo, violate, saw) => new MeshChecker(protocol, runInfo, violate, saw),
    reporter: (runInfo) => new MeshReporter(endsOfPost, runInfo),
  };
}
