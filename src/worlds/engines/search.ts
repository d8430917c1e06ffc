export interface Search<T> {
  readonly from: T;
  readonly neighbours: (node: T) => Iterable<T>;
  /** Equal nodes have equal keys. */
  readonly keyOf: (node: T) => string | number;
}

export interface Reached<T> {
  readonly node: T;
  readonly steps: number;
  readonly before?: Reached<T>;
}

/** Every node that can be reached, nearest first. Stop reading once you have what you want. */
export function* breadthFirst<T>({ from, neighbours, keyOf }: Search<T>): Generator<Reached<T>> {
  const seen = new Set([keyOf(from)]);
  const queue: Reached<T>[] = [{ node: from, steps: 0 }];
  for (const before of queue) {
    yield before;
    for (const node of neighbours(before.node)) {
      const key = keyOf(node);
      if (seen.has(key)) continue;
      seen.add(key);
      queue.push({ node, steps: before.steps + 1, before });
    }
  }
}

/** The nodes after `from` on a shortest way to a goal: none if it is one, undefined if there is no way. */
export function shortestPath<T>(search: Search<T>, isGoal: (node: T) => boolean): T[] | undefined {
  for (const reached of breadthFirst(search)) {
    if (!isGoal(reached.node)) continue;
    const path: T[] = [];
    for (let at = reached; at.before; at = at.before) path.push(at.node);
    return path.reverse();
  }
  return undefined;
}
