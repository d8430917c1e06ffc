import * as z from 'zod';
import type { WorldModule } from '../../bots/world-module.js';
import type { Program } from '../../worlds/world.js';
import { InputError } from '../input-error.js';
import { RAW } from '../raw.js';
import type { Scenario } from '../scenario/schema.js';

export const MAX_CLIENTS = 100;

/** A user's code, as the command line names it. */
export interface UserCode {
  readonly world?: string | undefined;
  readonly entrant?: readonly string[] | undefined;
  readonly server?: string | undefined;
  readonly client?: readonly string[] | undefined;
}

/** Which of a user's programs take part. Traces and queue jobs hold this, and never the code. */
export const castSchema = z.object({
  server: z.boolean(),
  clients: z.int().min(0).max(MAX_CLIENTS),
});
export type Cast = z.output<typeof castSchema>;

/** Whether it is somebody's own program, which knows nothing of hosts and writes no notes. */
export function isForeign({ runtime }: Pick<Program, 'runtime'>): boolean {
  return runtime === 'node' || runtime === 'process';
}

export function castOf({ world, bots }: WorldModule): Cast | undefined {
  const [server, clients] = [isForeign(world.server), Object.values(bots).filter(isForeign).length];
  return server || clients > 0 ? { server, clients } : undefined;
}

/** A process keeps real time, so a run with one does not repeat to the letter. */
export function isExact({ world, bots }: WorldModule): boolean {
  return [world.server, ...Object.values(bots)].every(({ runtime }) => runtime !== 'process');
}

/** The world with this server for its own, and with these kinds of bot: `client`, `client-2`… */
export function withCast(
  worldModule: WorldModule,
  server: Program | undefined,
  clients: readonly Program[],
): WorldModule {
  const { world, bots } = worldModule;
  const kinds = clients.map((program, n) => {
    const kind = n === 0 ? 'client' : `client-${n + 1}`;
    if (Object.hasOwn(bots, kind))
      throw new InputError(`--client needs the name "${kind}", which a bot of ${world.name} has`);
    return [kind, { ...program, summary: 'A program of your own' }] as const;
  });
  return {
    ...worldModule,
    world: server ? { ...world, server, machines: [] } : world,
    bots: { ...bots, ...Object.fromEntries(kinds) },
  };
}

/** The scenario with the user's clients in it: each joins once, unless the scenario already names it. */
export function withClients(scenario: Scenario, { bots: kinds }: WorldModule): Scenario {
  const { bots = [] } = scenario;
  const clients = Object.entries(kinds).flatMap(([kind, bot]) => (isForeign(bot) ? kind : []));
  const joining = clients
    .map((bot, n) => ({ bot, ...(clients.length > 1 && { name: `client-${n + 1}` }) }))
    .filter((client) => !bots.some(({ bot }) => bot === client.bot));
  return joining.length > 0 ? { ...scenario, bots: [...bots, ...joining] } : scenario;
}

/** `raw` has no programs of its own. */
export function assertCast(worldModule: WorldModule): void {
  const { server = false, clients = 0 } = castOf(worldModule) ?? {};
  if (worldModule.world.name === RAW.world.name && !(server && clients > 0))
    throw new InputError('raw runs your own programs: name them with --server and --client');
}

/**
 * Says in words how the programs on the command line differ from those that `cast` needs, if they
 * do.
 */
export function miscast(
  cast: Cast | undefined,
  { server, client = [] }: UserCode,
): string | undefined {
  const { server: hasServer = false, clients = 0 } = cast ?? {};
  if (hasServer !== (server !== undefined))
    return hasServer ? 'it needs your own server: name it with --server' : 'it takes no --server';
  if (clients !== client.length)
    return clients > 0
      ? `it needs your own ${clients > 1 ? `${clients} clients: name each` : 'client: name it'} with --client`
      : 'it takes no --client';
  return undefined;
}
