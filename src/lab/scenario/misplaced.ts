import { conditionsSchema } from '../../net/conditions.js';
import type { World } from '../../worlds/world.js';
import { scenarioSchema } from './schema.js';
import { describe, propertiesOf, ScenarioError, UnknownKey } from './validate.js';

/** For a key that is known at another level of a scenario, an error that points there. */
export function withPlace(error: unknown, world: World | undefined): unknown {
  if (!(error instanceof UnknownKey)) return error;
  const key = String(error.path.at(-1));
  const { bots, faults } = scenarioSchema.shape;
  const settings = world ? propertiesOf(describe(world.settings)) : [];
  const places: [string, object][] = [
    ['under "settings", or in --set', Object.fromEntries(settings)],
    ['under "net", or in --net', conditionsSchema.shape],
    ['at the top of a scenario', scenarioSchema.shape],
    ['in an entry of "bots"', bots.unwrap().element.shape],
    ['in an entry of "faults"', faults.unwrap().element.shape],
  ];
  const [place] = places.find(([, keys]) => Object.hasOwn(keys, key)) ?? [];
  return place ? new ScenarioError(error.path, `"${key}" belongs ${place}`) : error;
}
