import type { Random } from '../../actors/random.js';
import type { Scenario } from './schema.js';

/** Takes one of the values that a scenario offers. `path` says for what. */
export type Choose = <T>(choices: readonly T[], path: string) => T;

/** Each choice has a stream of its own, so that editing one list changes no other draw. */
export function drawing(random: Random): Choose {
  return (choices, path) => random.stream(path).pick(choices);
}

/** The scenario with every `vary` replaced by the values chosen from it. */
export function settled(scenario: Scenario, choose: Choose): Scenario {
  if (widthOf(scenario) === 0) return scenario;
  const { vary, ...rest } = scenario;
  const chosen = (lists: Record<string, unknown[]> = {}, path: string): Record<string, unknown> =>
    Object.fromEntries(
      Object.entries(lists).map(([key, list]) => [key, choose(list, `${path}/${key}`)]),
    );
  return {
    ...rest,
    settings: { ...rest.settings, ...chosen(vary?.settings, 'settings') },
    bots: rest.bots?.map(({ vary: own, ...entry }, index) => ({
      ...entry,
      ...(own?.count && { count: choose(own.count, `${index}/count`) }),
      ...(own?.at && { at: choose(own.at, `${index}/at`) }),
      ...(own?.settings && {
        settings: { ...entry.settings, ...chosen(own.settings, `${index}`) },
      }),
    })),
  };
}

/** Scenarios that between them have every value of every list, for finding a wrong one early. */
export function variantsOf(scenario: Scenario): Scenario[] {
  return Array.from({ length: widthOf(scenario) }, (_, n) =>
    settled(scenario, (choices) =>
      choices.reduce((taken, each, index) => (index <= n ? each : taken)),
    ),
  );
}

/** The length of its longest list. */
function widthOf({ vary, bots = [] }: Scenario): number {
  const lists = bots.flatMap(({ vary: own }) =>
    own ? [own.count, own.at, ...Object.values(own.settings ?? {})] : [],
  );
  return [...Object.values(vary?.settings ?? {}), ...lists].reduce(
    (most, list) => Math.max(most, list?.length ?? 0),
    0,
  );
}
