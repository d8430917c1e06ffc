import type { Check } from './check.js';

/** Checks are named by id or by group, as in `--only`. */
export interface Arrangement {
  /**
   * The basic checks, the most basic first, each with the checks that its fault would fail too. A
   * basic check never needs itself or a later one, so no two failures can hide each other.
   */
  readonly neededBy?: Readonly<Record<string, readonly string[] | 'all'>>;
  readonly disruptive?: readonly string[];
}

const isAmong = (id: string, names: readonly string[]): boolean =>
  names.some((name) => id === name || id.startsWith(`${name}/`));

/** Gives a world's checks their `needs` and `disruptive` from one table. */
export function arranged<S>(
  checks: readonly Check<S>[],
  { neededBy = {}, disruptive = [] }: Arrangement,
): Check<S>[] {
  const basics = Object.entries(neededBy);
  const named = basics.flatMap(([id, names]) => (names === 'all' ? id : [id, ...names]));
  const stray = [...named, ...disruptive].find(
    (name) => !checks.some(({ id }) => isAmong(id, [name])),
  );
  if (stray) throw new Error(`no check is named ${stray}`);
  return checks.map((check) => {
    const rank = basics.findIndex(([id]) => id === check.id);
    const needs = basics
      .slice(0, rank < 0 ? undefined : rank)
      .flatMap(([id, names]) => (names === 'all' || isAmong(check.id, names) ? id : []));
    return {
      ...check,
      ...(!check.gate && { needs: [...needs, ...(check.needs ?? [])] }),
      ...(isAmong(check.id, disruptive) && { disruptive: true }),
    };
  });
}
