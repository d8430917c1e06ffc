/** A run of items to copy, counted through the list before and then through the new one. */
type Copy = [start: number, length: number];

/** A list as its differences from the one before. An item is never an array. */
export type Delta<T> = readonly (T | Copy)[];

export function deltaOf(before: readonly string[], after: readonly string[]): Delta<string> {
  const source = [...before];
  const places = new Map(before.map((item, place) => [item, place]));
  const delta: (string | Copy)[] = [];
  for (const item of after) {
    const last = delta.at(-1);
    if (Array.isArray(last) && source[last[0] + last[1]] === item) {
      last[1]++;
    } else {
      const place = places.get(item);
      delta.push(place === undefined ? item : [place, 1]);
      places.set(item, source.length);
    }
    source.push(item);
  }
  return delta;
}

export function applied<T>(before: readonly T[], delta: Delta<T>): T[] {
  const source = [...before];
  for (const change of delta) {
    if (!Array.isArray(change)) {
      source.push(change);
      continue;
    }
    // One by one, since a copy may run on into what it has just added.
    for (let n = 0; n < change[1]; n++) {
      const item = source[change[0] + n];
      if (item !== undefined) source.push(item);
    }
  }
  return source.slice(before.length);
}
