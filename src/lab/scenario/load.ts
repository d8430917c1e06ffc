import { readdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { WorldModule } from '../../bots/world-module.js';
import { CATALOGUE } from '../../catalogue.js';
import { TESTER, withTester } from '../check/tester.js';
import { InputError, lookUp, unknown } from '../input-error.js';
import { packagePath } from '../package.js';
import { parseDocument } from './document.js';
import { planRun, type Loaded } from './plan.js';
import { scenarioSchema, type Scenario } from './schema.js';
import { withFiles } from './settings.js';
import { readText } from './text-file.js';
import { assertValid, ScenarioError } from './validate.js';
import { variantsOf } from './variation.js';

/** A valid scenario with its files read in, and the world that it is for. */
export async function loadWorld(name: string): Promise<WorldModule> {
  return (await lookUp('world', CATALOGUE, name)()).worldModule;
}

/** Such as `psi` and `flaws/naive-robot`. */
export function bundledScenarios(): string[] {
  return readdirSync(packagePath('sims'), { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.yaml'))
    .map((file) => file.slice(0, -'.yaml'.length).replaceAll('\\', '/'))
    .sort();
}

export function describeBundled(): { name: string; world: string; summary: string }[] {
  return bundledScenarios().map((name) => {
    const { world, summary = '' } = scenarioSchema.parse(
      parseDocument(readText(bundledPath(name)), name).value,
    );
    return { name, world, summary };
  });
}

function bundledPath(name: string): string {
  return packagePath('sims', `${name}.yaml`);
}

/** The world that a scenario is for, before the rest of it is looked at. */
export async function worldOfScenario(name: string): Promise<WorldModule | undefined> {
  const path = locate(name);
  const world = scenarioSchema.safeParse(parseDocument(readText(path), path).value).data?.world;
  return world !== undefined && Object.hasOwn(CATALOGUE, world) ? loadWorld(world) : undefined;
}

/** Loads a bundled scenario by name, or a file. `own` is a world that is not in the catalogue. */
export async function loadScenario(name: string, own?: WorldModule): Promise<Loaded> {
  const path = locate(name);
  const { value, lineOf } = parseDocument(readText(path), path);
  try {
    return await adoptScenario(name, value, dirname(path), own);
  } catch (error) {
    if (!(error instanceof ScenarioError)) throw error;
    throw new InputError(`${path}:${lineOf(error.path)}: ${error.message}`);
  }
}

/** Checks a scenario that is already data. With no `folder`, it may name no file. */
export async function adoptScenario(
  name: string,
  value: unknown,
  folder?: string,
  own?: WorldModule,
): Promise<Loaded> {
  assertValid(scenarioSchema, value);
  const isOwn = own?.world.name === value.world;
  if (!isOwn && !Object.hasOwn(CATALOGUE, value.world)) {
    throw new ScenarioError(['world'], unknown('world', value.world, Object.keys(CATALOGUE)));
  }
  const plain = isOwn ? own : await loadWorld(value.world);
  const worldModule = value.bots?.some(({ bot }) => bot === TESTER)
    ? await withTester(plain)
    : plain;
  const scenario = folder === undefined ? value : readFiles(worldModule, value, folder);
  const loaded = { name, scenario, worldModule };
  // Planning finds what the schema cannot: unknown bots, settings and hosts.
  for (const variant of variantsOf(scenario)) planRun({ ...loaded, scenario: variant }, 1);
  planRun(loaded, scenario.seed ?? 1);
  return loaded;
}

function readFiles({ world }: WorldModule, scenario: Scenario, folder: string): Scenario {
  return {
    ...scenario,
    settings: withFiles(world, scenario.settings ?? {}, folder, ['settings']),
    bots: (scenario.bots ?? []).map((bots, index) =>
      bots.settings
        ? {
            ...bots,
            settings: withFiles(world, bots.settings, folder, ['bots', index, 'settings']),
          }
        : bots,
    ),
  };
}

function locate(name: string): string {
  const isFile = (path: string): boolean =>
    statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  const isBare = /^(flaws\/)?[\w-]+$/.test(name);
  if (isBare && isFile(bundledPath(name))) return bundledPath(name);
  if (!isBare || isFile(name)) return name;
  throw new InputError(unknown('scenario', name, bundledScenarios()));
}
