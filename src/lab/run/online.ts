import { formatAddress, type Address } from '../../actors/network.js';
import type { WorldModule } from '../../bots/world-module.js';
import type { World } from '../../worlds/world.js';
import { planRun, type Loaded, type Plan } from '../scenario/plan.js';
import type { Scenario } from '../scenario/schema.js';
import { withFiles, type WrittenSettings } from '../scenario/settings.js';

/** Online, a run holds only one side of a world: its bots, or with none, one server. */
export function oneSided(worldModule: WorldModule, peers: readonly string[]): WorldModule {
  const membersFor: World['membersFor'] = (bots, settings) =>
    bots.length > 0
      ? bots.map((bot) => ({ ...bot, peers }))
      : [{ name: 'server', peers, settings }];
  return { ...worldModule, world: { ...worldModule.world, membersFor } };
}

/** A scenario for one side. Its peers are outside the run, and go by their addresses. */
export function loadSide(
  worldModule: WorldModule,
  part: Pick<Scenario, 'settings' | 'bots'>,
  peers: readonly Address[],
): Loaded {
  const { world } = worldModule;
  const settings = withFiles(world, part.settings ?? {}, '.', ['settings']);
  const scenario = { world: world.name, ...part, settings };
  return {
    name: world.name,
    scenario,
    worldModule: oneSided(worldModule, peers.map(formatAddress)),
  };
}

export function planServer(
  worldModule: WorldModule,
  settings: WrittenSettings,
  seed: number,
  peers: readonly Address[] = [],
): Plan {
  return planRun(loadSide(worldModule, { settings }, peers), seed);
}
