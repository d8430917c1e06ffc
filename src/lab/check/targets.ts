import type { Address } from '../../actors/network.js';
import type { WorldModule } from '../../bots/world-module.js';
import { MemoryEnvironment } from '../run/memory-environment.js';
import { planServer } from '../run/online.js';
import { checkedFolder } from '../run/output.js';
import { Run } from '../run/run.js';
import { SocketEnvironment, clientAddress } from '../run/socket-environment.js';
import type { Plan } from '../scenario/plan.js';
import type { WrittenSettings } from '../scenario/settings.js';
import type { CheckResult, Target } from './check-run.js';
import { checksOf, runSuite } from './suite.js';

/** Somebody's server, over real sockets. */
export function remoteTarget(plan: Plan, server: Address): Target {
  const { world } = plan.worldModule;
  const addresses = new Map<string, Address>();
  const addressOf = (name: string): Address => {
    const address = addresses.get(name) ?? clientAddress(world, server, addresses.size);
    addresses.set(name, address);
    return address;
  };
  const environment: SocketEnvironment = new SocketEnvironment(world, addressOf, (name) =>
    checkedFolder(name, environment.clock, () => undefined, undefined),
  );
  return { plan, environment, server, real: true };
}

export interface MemoryChecking {
  readonly seed?: number;
  readonly settings?: WrittenSettings;
  readonly only?: readonly string[];
}

/** Runs a world's checks against its own server, in virtual time. A server that throws fails. */
export async function checkInMemory(
  worldModule: WorldModule,
  options: MemoryChecking = {},
): Promise<CheckResult[]> {
  const { seed = 1, settings = {}, only } = options;
  const checks = await checksOf(worldModule.world, only);
  const plan = planServer(worldModule, settings, seed);
  const environment: MemoryEnvironment = new MemoryEnvironment(plan, (entry) => run.record(entry));
  const run = new Run(plan, environment);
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
  environment.clock.runUntil(0);
  const suite = runSuite(
    { plan, environment, server: environment.addressOf('server'), real: false },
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
  while (!suite.closed && environment.clock.step());
  return results;
}
