import { tap } from 'rxjs';
import { chatter, courier } from '../../../../src/bots/engines/mesh/behaviours.js';
import { meshModule } from '../../../../src/bots/engines/mesh/index.js';
import { shrink } from '../../../../src/lab/sweep/shrink.js';
import { serverOn } from '../../../../src/worlds/engines/mesh/server/index.js';
import { brokenIn, PARTS } from '../../../support/partial-journals.js';
import { load, simulate, withServer } from '../../../support/runs.js';

/** The same world, with every node changed by `sabotage` as it opens. */
export function planted(worldModule, open, sabotage) {
  const bad = (host, config) => open(host, config).pipe(tap(sabotage));
  const { bots } = meshModule(worldModule.world, bad, { chatter, courier });
  return { ...withServer(worldModule, serverOn(bad)), bots: { ...worldModule.bots, ...bots } };
}

/** Replaces a method with `change`, which is handed the original first. */
export function around(object, method, change) {
  const original = object[method].bind(object);
  object[method] = (...args) => change(original, ...args);
}

export function named(...bots) {
  return bots.map((bot, n) => ({ bot, name: 'abcdefgh'[n] }));
}

export async function broken(worldModule, scenario, options) {
  const { violations } = await simulate(worldModule, scenario, options);
  return [...new Set(violations.map(({ invariant }) => invariant))];
}

/** The number of faults that a failure on the hostile network comes down to. */
export async function faultsNeeded(worldModule, scenario, { seed, invariant }) {
  const loaded = await load(worldModule, scenario, { net: 'hostile' });
  return (await shrink(loaded, seed, invariant)).faults;
}

export function notes(entries, type) {
  return entries.flatMap(({ t, host, note }) =>
    note?.type === type ? [{ t, host, ...note }] : [],
  );
}

/** The invariants that a run breaks by its bytes alone, as if no node wrote notes. */
export function brokenByBytes(worldModule, scenario) {
  return brokenIn(worldModule, scenario, PARTS['with no notes']);
}
