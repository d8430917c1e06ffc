import { InputError, unknown } from '../input-error.js';

/** The checks that `only` names by id or by group, or all if it names none. */
export function selected<C extends { readonly id: string }>(
  checks: readonly C[],
  only: readonly string[] = [],
): C[] {
  const matches = (name: string, { id }: C): boolean => id === name || id.startsWith(`${name}/`);
  const stray = only.find((name) => !checks.some((check) => matches(name, check)));
  if (stray !== undefined) {
    const names = checks.flatMap(({ id }) => [id, id.replace(/\/.*/, '')]);
    throw new InputError(unknown('check', stray, [...new Set(names)]));
  }
  return checks.filter((check) => only.length === 0 || only.some((name) => matches(name, check)));
}
