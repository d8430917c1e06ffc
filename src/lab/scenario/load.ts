import { readdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import * as z from 'zod';
import type { WorldModule } from '../../bots/world-module.js';
import { CATALOGUE } from '../../catalogue.js';
import { TESTER, withTester } from '../check/tester.js';
import { InputError, isNear, unknown } from '../input-error.js';
import { packagePath } from '../package.js';
import { withClients } from '../programs/cast.js';
import { RAW } from '../raw.js';
import { parseDocument } from './document.js';
import { withPlace } from './misplaced.js';
import { planRun, type Loaded } from './plan.js';
import { scenarioFileSchema, scenarioSchema, withBotsSpelledOut, type Scenario } from './schema.js';
import { withFiles } from './settings.js';
import { readText } from './text-file.js';
import { assertValid, ScenarioError } from './validate.js';
import { variantsOf } from './variation.js';

/** The worlds that are not in the catalogue: `raw`, and the one that `--world` names. */
const added = new Map([[RAW.world.name, RAW]]);

/** From now on this world is found by its name, before a bundled one. */
export function addWorld(worldModule: WorldModule): void {
  added.set(worldModule.world.name, worldModule);
}

/** Those with a protocol. */
export function worldNames(): string[] {
  const names = new Set([...added.keys(), ...Object.keys(CATALOGUE)]);
  return [...names].filter((name) => name !== RAW.world.name);
}

export async function findWorld(name: string): Promise<WorldModule | undefined> {
  const load = Object.hasOwn(CATALOGUE, name) ? CATALOGUE[name] : undefined;
  return added.get(name) ?? (await load?.())?.worldModule;
}

export async function loadWorld(name: string): Promise<WorldModule> {
  const worldModule = await findWorld(name);
  if (!worldModule) throw new InputError(unknownWorld(name));
  return worldModule;
}

function unknownWorld(name: string): string {
  const names = worldNames();
  return isNear(name, names) || added.size > 1
    ? unknown('world', name, names)
    : `unknown world "${name.slice(0, 64)}"; \`botworlds list\` shows the bundled ones, and --world names your own`;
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
    const { world, summary = '' } = scenarioFileSchema.parse(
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
  if (added.has(name)) return added.get(name);
  const path = locate(name);
  const { value } = parseDocument(readText(path), path);
  const world = z.object({ world: z.string() }).safeParse(value).data?.world;
  return world === undefined ? undefined : findWorld(world);
}

/** Loads a bundled scenario by name, or a file. `own` is a world that is not in the catalogue. */
export async function loadScenario(name: string, own?: WorldModule): Promise<Loaded> {
  const written = (own?.world.name === name ? own : added.get(name))?.scenario;
  if (written) return adoptScenario(name, { ...written, world: name }, '.', own);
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
  written: unknown,
  folder?: string,
  own?: WorldModule,
): Promise<Loaded> {
  const value = withBotsSpelledOut(written);
  try {
    assertValid(scenarioSchema, value);
  } catch (error) {
    const { world = '' } = z.object({ world: z.string() }).safeParse(value).data ?? {};
    throw withPlace(error, (own ?? (await findWorld(world)))?.world);
  }
  const plain = own?.world.name === value.world ? own : await findWorld(value.world);
  if (!plain) throw new ScenarioError(['world'], unknownWorld(value.world));
  const worldModule = value.bots?.some(({ bot }) => bot === TESTER)
    ? await withTester(plain)
    : plain;
  const scenario = withClients(
    folder === undefined ? value : readFiles(worldModule, value, folder),
    worldModule,
  );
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
  const isBare = /^(flaws\/)?\w[\w-]*$/.test(name);
  if (isBare && isFile(bundledPath(name))) return bundledPath(name);
  if (!isBare || isFile(name)) return name;
  throw new InputError(unknown('scenario', name, [...bundledScenarios(), ...added.keys()]));
}
