import { duration, formatDuration } from '../../actors/duration.js';
import type { World } from '../../worlds/world.js';
import { InputError } from '../input-error.js';
import { isForeign } from '../programs/cast.js';
import { parseDocument } from './document.js';
import { withoutHosts } from './faults.js';
import { seatsOf, type Loaded } from './plan.js';
import { scenarioSchema, type Scenario } from './schema.js';
import { settingsOf, withFiles, type WrittenSettings } from './settings.js';
import { validate, type JsonSchema } from './validate.js';

/** What the command line or the library changes in a scenario. */
export interface Overrides {
  readonly net?: Scenario['net'];
  /** Paths in these start at the working folder. */
  readonly settings?: WrittenSettings;
  /** The number of bots in all, shared among the kinds in the scenario's proportions. */
  readonly count?: number;
}

export function override(loaded: Loaded, { net, settings = {}, count }: Overrides): Loaded {
  const { scenario, worldModule } = loaded;
  const changed = withFiles(worldModule.world, settings, '.', ['settings']);
  return {
    ...loaded,
    scenario: {
      ...scenario,
      settings: { ...scenario.settings, ...changed },
      ...(scenario.vary && { vary: { settings: without(scenario.vary.settings, changed) } }),
      ...(net && { net }),
      ...(count !== undefined && withCount(loaded, count)),
    },
  };
}

/** A setting that is given is no longer drawn. */
function without<T>(lists: Record<string, T> = {}, given: WrittenSettings): Record<string, T> {
  return Object.fromEntries(Object.entries(lists).filter(([key]) => !Object.hasOwn(given, key)));
}

/** Reads `key=value` pairs. A value is YAML, unless its setting takes text. */
export function parseAssignments(world: World, assignments: readonly string[]): WrittenSettings {
  const schemas = new Map(assignments.length > 0 ? settingsOf(world) : []);
  return Object.fromEntries(
    assignments.map((assignment) => {
      const [, key, text] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
      if (key === undefined || text === undefined)
        throw new InputError(`--set takes key=value, not "${assignment}"`);
      return [
        key,
        text === '' || takesText(schemas.get(key))
          ? text
          : parseDocument(text, `--set ${key}`).value,
      ];
    }),
  );
}

function takesText(schema: JsonSchema | undefined): boolean {
  return !schema || schema.type === 'string' || 'file' in schema;
}

/** The faults of bots that are no longer there go with them. */
function withCount(
  { scenario, worldModule }: Loaded,
  count: number,
): Pick<Scenario, 'bots' | 'faults'> {
  const fixed = scenario.bots?.map((entry) =>
    entry.vary ? { ...entry, vary: { ...entry.vary, count: undefined } } : entry,
  );
  // A user's clients come on top, unless there are no others.
  const isOwn = ({ bot }: Bots): boolean => isForeign(worldModule.bots[bot] ?? {});
  const others = fixed?.filter((entry) => !isOwn(entry)) ?? [];
  const bots =
    others.length > 0
      ? [...scaled(others, count), ...(fixed?.filter(isOwn) ?? [])]
      : scaled(fixed ?? [], count);
  const namesIn = (entries: Scenario['bots']): string[] =>
    seatsOf(validate(scenarioSchema.shape.bots, entries)).map(({ name }) => name);
  const gone = new Set(namesIn(scenario.bots));
  for (const name of namesIn(bots)) gone.delete(name);
  return { bots, faults: withoutHosts(scenario.faults ?? [], gone) };
}

/** Each kind keeps one bot while there are enough, and the rest are shared out in proportion. */
function scaled(bots: NonNullable<Scenario['bots']>, total: number): Bots[] {
  const present = bots.filter(({ count = 1 }) => count > 0);
  if (present.length === 0) throw new InputError('--count needs a scenario with bots');
  const before = present.reduce((sum, { count = 1 }) => sum + count, 0);
  if (total === before) return bots;
  if (total <= present.length)
    return present.slice(0, total).map((entry) => ({ ...entry, count: 1 }));
  let [weight, given] = [0, 0];
  return present.map((entry) => {
    weight += entry.count ?? 1;
    const share = Math.ceil(((total - present.length) * weight) / before) - given;
    given += share;
    return spread(entry, 1 + share);
  });
}

type Bots = NonNullable<Scenario['bots']>[number];

/** More bots start closer together, so that the last still starts in time. */
function spread(entry: Bots, count: number): Bots {
  const { count: before = 1, every } = entry;
  if (every === undefined || count <= before) return { ...entry, count };
  const everyMs = Math.floor((duration.parse(every) * before * 1000) / count) / 1000;
  return { ...entry, count, every: formatDuration(everyMs) };
}
