const MAX_LISTED = 4;

/** Such as `1 robot` and `2 robots`. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Such as `once` and `3 times`. */
export function times(count: number): string {
  return count === 1 ? 'once' : count === 2 ? 'twice' : `${count} times`;
}

/** Such as `a, b and c`. A long list ends in how many more there are. */
export function listed(items: readonly string[]): string {
  const more = items.length - MAX_LISTED;
  const shown = more > 1 ? [...items.slice(0, MAX_LISTED), `${more} more`] : items;
  return [shown.slice(0, -1).join(', '), ...shown.slice(-1)].filter(Boolean).join(' and ');
}

/** A line of a summary, such as `2 robots got lost`, or none if nobody did. */
export function countLine(count: number, noun: string, what: string): string[] {
  return count > 0 ? [`${counted(count, noun)} ${what}`] : [];
}
