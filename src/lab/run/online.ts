import { formatAddress, type Address } from '../../actors/network.js';
import type { Listing } from '../../bots/listing.js';
import type { World } from '../../worlds/world.js';
import type { Loaded } from '../scenario/load.js';
import { planRun, type Plan } from '../scenario/plan.js';
import type { Scenario } from '../scenario/schema.js';
import { withFiles, type WrittenSettings } from '../scenario/settings.js';

/** Online, a run holds only one side of a world: its bots, or with none, one server. */
export function oneSided(listing: Listing, peers: readonly string[]): Listing {
  const cast: World['cast'] = (bots, settings) =>
    bots.length > 0
      ? bots.map((bot) => ({ ...bot, peers }))
      : [{ name: 'server', peers, settings }];
  return { ...listing, world: { ...listing.world, cast } };
}

/** A scenario for one side. Its peers are outside the run, and go by their addresses. */
export function loadSide(
  listing: Listing,
  part: Pick<Scenario, 'settings' | 'bots'>,
  peers: readonly Address[],
): Loaded {
  const { world } = listing;
  const settings = withFiles(world, part.settings ?? {}, '.', ['settings']);
  const scenario = { world: world.name, ...part, settings };
  return { name: world.name, scenario, listing: oneSided(listing, peers.map(formatAddress)) };
}

export function planServer(
  listing: Listing,
  settings: WrittenSettings,
  seed: number,
  peers: readonly Address[] = [],
): Plan {
  return planRun(loadSide(listing, { settings }, peers), seed);
}
