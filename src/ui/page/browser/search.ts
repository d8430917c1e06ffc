/** The index of the last item at or before a time, in a list in order of time; or -1. */
export function lastAt<T>(items: readonly T[], atMs: number, timeOf: (item: T) => number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    const item = items[middle];
    if (item !== undefined && timeOf(item) <= atMs) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

export const timeOf = ({ atMs }: { readonly atMs: number }): number => atMs;

export function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(high, value));
}
