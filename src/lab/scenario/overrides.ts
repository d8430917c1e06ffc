import type { World } from '../../worlds/world.js';
import { InputError } from '../input-error.js';
import { parseDocument } from './document.js';
import type { Loaded } from './load.js';
import type { Scenario } from './schema.js';
import { settingsOf, withFiles, type WrittenSettings } from './settings.js';
import type { JsonSchema } from './validate.js';

/** What the command line or the library changes in a scenario. */
export interface Overrides {
  readonly net?: Scenario['net'];
  /** Paths in these start at the working folder. */
  readonly settings?: WrittenSettings;
  /** The number of bots in all, shared among the kinds in the scenario's proportions. */
  readonly count?: number;
}

export function override(loaded: Loaded, { net, settings = {}, count }: Overrides): Loaded {
  const { scenario, listing } = loaded;
  const changed = withFiles(listing.world, settings, '.', ['settings']);
  return {
    ...loaded,
    scenario: {
      ...scenario,
      settings: { ...scenario.settings, ...changed },
      ...(net && { net }),
      ...(count !== undefined && { bots: scaled(scenario.bots ?? [], count) }),
    },
  };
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

/** Each kind keeps one bot while there are enough, and the rest are shared out in proportion. */
function scaled(bots: NonNullable<Scenario['bots']>, total: number): Scenario['bots'] {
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
    return { ...entry, count: 1 + share };
  });
}
