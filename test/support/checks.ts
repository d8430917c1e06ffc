import { checkClient } from '../../src/lab/check/client-suite.js';
import { checkSimulated } from '../../src/lab/check/targets.js';
import { withPrograms } from '../../src/lab/programs/load.js';
import { planServer } from '../../src/lab/run/online.js';

/** A world's checks against its own server, or against the Node program `server`, in virtual time. */
export async function checkInMemory(worldModule, { seed = 1, settings = {}, only, server } = {}) {
  const own = await withPrograms(worldModule, { server });
  return checkSimulated(planServer(own, settings, seed), { only });
}

/** A world's checks for clients, against the program that `spec` names. */
export async function clientChecked(
  worldModule,
  spec,
  { seed = 1, settings = {}, only, input } = {},
) {
  const own = await withPrograms(worldModule, { client: [spec] }, input);
  return checkClient(own, { seed, settings, only, isTyped: input !== undefined });
}

export const failedIn = (results) =>
  results.flatMap(({ id, status }) => (status === 'failed' ? id : []));
