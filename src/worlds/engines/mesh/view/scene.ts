import type { Member } from '../../../checker.js';
import type { Graph, Panel, Span } from '../../../scene.js';
import type { Route } from '../codec.js';
import type { RoutingModel } from '../invariants/routing-model.js';

/** More strangers than this would hide one another. */
const MAX_STRANGERS = 100;

export function tablePanel(
  title: string,
  routes: Iterable<Route>,
  nameOf: (id: string) => string,
): Panel {
  const rows = [...routes]
    .sort((a, b) => a.distance - b.distance)
    .map(({ to, via, distance }) => [nameOf(to), distance, to === via ? '' : nameOf(via)]);
  return { kind: 'table', title, columns: ['to', 'hops', 'via'], rows };
}

/** A link is up while each end that we can see holds the other for a neighbour. */
export function graphOf(
  members: readonly Member[],
  { tables, ids, nameOf }: RoutingModel,
  path: readonly string[],
  selected: string | undefined,
): Graph {
  const names = new Set(members.map(({ name }) => name));
  const own = new Set(names);
  const pairs = new Map<string, readonly [string, string]>();
  const pair = (a: string, b: string): unknown => pairs.set([a, b].sort().join(' '), [a, b]);
  for (const { name, peers } of members) {
    for (const peer of peers) if (own.has(peer)) pair(name, peer);
    const isOnline = peers.length === 0 || peers.some((peer) => !own.has(peer));
    for (const { to, distance } of tables.get(name)?.values() ?? []) {
      if (isOnline && names.size < own.size + MAX_STRANGERS) names.add(nameOf(to));
      if (distance === 1 && names.has(nameOf(to))) pair(name, nameOf(to));
    }
  }
  const holds = (name: string, other: string): boolean =>
    !own.has(name) || tables.get(name)?.get(ids.get(other) ?? other)?.distance === 1;
  const isTaken = (a: string, b: string): boolean =>
    path.some((name, n) => name === a && (path[n - 1] === b || path[n + 1] === b));
  const isDown = (name: string): boolean => own.has(name) && !tables.has(name);
  const label = (name: string): string => (isDown(name) ? `†${name}` : name);
  return {
    kind: 'graph',
    nodes: Array.from(names, (name): Span => ({
      text: label(name),
      tone: isDown(name) ? 'bad' : name === selected ? 'accent' : 'plain',
    })),
    edges: Array.from(pairs.values(), ([a, b]) => ({
      from: label(a),
      to: label(b),
      state: !holds(a, b) || !holds(b, a) ? 'down' : isTaken(a, b) ? 'route' : 'up',
    })),
  };
}
