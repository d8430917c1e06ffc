import { formatAddress, type Address } from '../../actors/network.js';
import type { Listing } from '../../bots/listing.js';
import type { Member } from '../../worlds/world.js';
import { planRun, type Plan } from '../scenario/plan.js';
import type { Scenario } from '../scenario/schema.js';
import { withFiles, type WrittenSettings } from '../scenario/settings.js';

// Online, a run holds only this side of a world. A peer outside it is named by its address.

/** One server, which is told about `peers`. */
export function planServer(
  listing: Listing,
  written: WrittenSettings,
  seed: number,
  peers: readonly Address[] = [],
): Plan {
  const cast = (_: unknown, settings: object): Member[] => [
    { name: 'server', peers: peers.map(formatAddress), settings },
  ];
  return planSide(listing, cast, { settings: written }, seed);
}

/** Bots that all connect to `server`. */
export function planBots(
  listing: Listing,
  scenario: Omit<Scenario, 'world'>,
  seed: number,
  server: Address,
): Plan {
  const peers = [formatAddress(server)];
  return planSide(listing, (bots) => bots.map((bot) => ({ ...bot, peers })), scenario, seed);
}

function planSide(
  listing: Listing,
  cast: (bots: readonly Member[], settings: object) => Member[],
  part: Omit<Scenario, 'world'>,
  seed: number,
): Plan {
  const { world } = listing;
  const settings = withFiles(world, part.settings ?? {}, '.', ['settings']);
  const scenario = { world: world.name, ...part, settings };
  return planRun(
    { name: world.name, scenario, listing: { ...listing, world: { ...world, cast } } },
    seed,
  );
}
