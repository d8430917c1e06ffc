import * as z from 'zod';
import type { WorldModule } from '../../bots/world-module.js';
import { Secret } from '../../worlds/settings.js';
import type { Program } from '../../worlds/world.js';
import { enter, loadEntrants, withEntrants } from '../arena/entrants.js';
import { InputError } from '../input-error.js';
import { miscast, withCast, type UserCode } from '../programs/cast.js';
import { withPrograms } from '../programs/load.js';
import { oneSided } from '../run/online.js';
import { adoptScenario, loadWorld } from '../scenario/load.js';
import { planRun, type Plan } from '../scenario/plan.js';
import { readSecret, settingsOf } from '../scenario/settings.js';
import { validate } from '../scenario/validate.js';
import { holdsBothSides, type Header } from './format.js';

/** A trace holds no code and no secret. Without them it can be viewed, but not run again. */
export interface TracePlan {
  readonly plan: Plan;
  /** What a re-run would still need, in words. */
  readonly lacking: readonly string[];
}

const written = z.looseObject({ world: z.string(), settings: z.looseObject({}).default({}) });

export async function planOf(header: Header, code: UserCode): Promise<TracePlan> {
  const scenario = validate(written, header.scenario);
  const plain = await loadWorld(scenario.world);
  const missing = miscast(header.programs, code);
  if (missing && !header.programs) throw new InputError(missing);
  const whole =
    missing || header.source !== 'sim'
      ? withStandIns(plain, header)
      : await withPrograms(plain, code);
  const worldModule = holdsBothSides(header) ? whole : oneSided(whole, header.peers ?? []);
  const lacking = missing ? [missing] : [];

  for (const [key, { file }] of settingsOf(worldModule.world)) {
    const reference = scenario.settings[key];
    if (file !== 'secret' || typeof reference !== 'string' || readSecret(reference)) continue;
    scenario.settings[key] = new Secret('?'.repeat(64));
    lacking.push(`its setting "${key}" was read from ${reference}, which is not there now`);
  }

  const given = await loadEntrants(worldModule, code.entrant ?? []);
  const entrants = (header.entrants ?? []).map((name) => {
    const entrant = given.find((each) => each.name === name);
    if (!entrant)
      lacking.push(`the entrant "${name}" played in this run: name its code with --entrant`);
    return entrant ?? { name, program: { start: () => undefined } };
  });

  const joined = withEntrants(worldModule, entrants);
  const loaded = await adoptScenario(header.name, scenario, undefined, joined);
  const plan = planRun(enter(loaded, entrants), header.seed);
  return { plan: { ...plan, netName: header.net }, lacking };
}

function withStandIns(worldModule: WorldModule, { programs, source }: Header): WorldModule {
  const standIn: Program = {
    runtime: source === 'sim' ? 'node' : 'process',
    start: () => undefined,
  };
  const clients = Array.from({ length: programs?.clients ?? 0 }, () => standIn);
  return withCast(worldModule, programs?.server ? standIn : undefined, clients);
}
