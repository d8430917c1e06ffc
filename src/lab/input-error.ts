/** Bad usage or input: one line for the user, and exit status 2. */
export class InputError extends Error {}

const MAX_LISTED = 12;

/** `unknown world "psy"; did you mean "psi"?` */
export function unknown(what: string, name: string, known: readonly string[]): string {
  const [nearest] = known
    .map((candidate) => ({
      candidate,
      distance: editDistance(name.slice(0, 64).toLowerCase(), candidate.toLowerCase()),
    }))
    .sort((a, b) => a.distance - b.distance);
  const problem = `unknown ${what} "${name.slice(0, 64)}"`;
  if (!nearest) return `${problem}; there are none`;
  if (isNear(name, [nearest.candidate]) || known.length > MAX_LISTED)
    return `${problem}; did you mean "${nearest.candidate}"?`;
  return `${problem}; choose from ${known.join(', ')}`;
}

/** Whether it may be one of these, mistyped. */
export function isNear(name: string, known: readonly string[]): boolean {
  const typed = name.slice(0, 64).toLowerCase();
  return known.some(
    (each) => editDistance(typed, each.toLowerCase()) <= Math.max(2, name.length / 3),
  );
}

/** A table's own entry: `constructor` is no bot. */
export function lookUp<T>(what: string, table: Readonly<Record<string, T>>, name: string): T {
  const found = Object.hasOwn(table, name) ? table[name] : undefined;
  if (found === undefined) throw new InputError(unknown(what, name, Object.keys(table)));
  return found;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const replace = (row[j] ?? 0) + (a[i] === b[j] ? 0 : 1);
      next.push(Math.min(replace, (row[j + 1] ?? 0) + 1, (next[j] ?? 0) + 1));
    }
    row = next;
  }
  return row[b.length] ?? 0;
}
