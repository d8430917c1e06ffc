import type { Address } from '../../actors/network.js';
import type { Listing } from '../../bots/listing.js';
import { MemoryVenue } from '../run/memory-venue.js';
import { planServer } from '../run/online.js';
import { judgedFolder } from '../run/output.js';
import { Run } from '../run/run.js';
import { SocketVenue, clientAddress } from '../run/socket-venue.js';
import type { Plan } from '../scenario/plan.js';
import type { WrittenSettings } from '../scenario/settings.js';
import { checksOf, inspect } from './inspection.js';
import type { CheckResult, Target } from './trial.js';

/** Somebody's server, over real sockets. */
export function remoteTarget(plan: Plan, server: Address): Target {
  const { world } = plan.listing;
  const addresses = new Map<string, Address>();
  const addressOf = (name: string): Address => {
    const address = addresses.get(name) ?? clientAddress(world, server, addresses.size);
    addresses.set(name, address);
    return address;
  };
  const venue: SocketVenue = new SocketVenue(world, addressOf, (name) =>
    judgedFolder(name, venue.clock, () => undefined, undefined),
  );
  return { plan, venue, server, real: true };
}

export interface MemoryChecking {
  readonly seed?: number;
  readonly settings?: WrittenSettings;
  readonly only?: readonly string[];
}

/** Runs a world's checks against its own server, in virtual time. A server that throws fails. */
export async function checkInMemory(
  listing: Listing,
  options: MemoryChecking = {},
): Promise<CheckResult[]> {
  const { seed = 1, settings = {}, only } = options;
  const checks = await checksOf(listing.world, only);
  const plan = planServer(listing, settings, seed);
  const venue: MemoryVenue = new MemoryVenue(plan, (entry) => run.record(entry));
  const run = new Run(plan, venue);
  const results: CheckResult[] = [];
  run.entry$.subscribe((entry) => {
    if (entry.type !== 'error') return;
    results.push({
      id: 'server',
      rule: 'The server never throws',
      status: 'failed',
      ms: 0,
      got: entry.text,
    });
  });
  run.begin();
  venue.clock.runUntil(0);
  const inspection = inspect(
    { plan, venue, server: venue.addressOf('server'), real: false },
    checks,
  ).subscribe({
    next: (result) => results.push(result),
    error: ({ message }: Error) =>
      results.push({
        id: 'server',
        rule: 'The server listens',
        status: 'failed',
        ms: 0,
        got: message,
      }),
  });
  while (!inspection.closed && venue.clock.step());
  return results;
}
