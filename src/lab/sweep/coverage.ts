import type { AnyStateNode, AnyTransitionDefinition } from 'xstate';
import type { WorldModule } from '../../bots/world-module.js';
import { descendants, transitionsOf, triggerOf } from '../statechart.js';

/** How much of one machine a sweep has tried. */
export interface Coverage {
  readonly machine: string;
  readonly taken: number;
  readonly total: number;
  /** Each as `state: event [guard] → target`. */
  readonly missed: readonly string[];
}

const pathOf = ({ path }: AnyStateNode): string => path.join('.') || 'any state';

/** Names a transition in any process, and in any copy of its machine. */
export function transitionKey(transition: AnyTransitionDefinition): string {
  const source: AnyStateNode = transition.source;
  return `${source.machine.id} ${pathOf(source)} ${transitionsOf(source).indexOf(transition)}`;
}

/** `taken` holds the keys of the transitions that some run took. */
export function coverageOf(
  { world, machines = [] }: WorldModule,
  taken: ReadonlySet<string>,
): Coverage[] {
  return [...new Set([...(world.machines ?? []), ...machines])].map(({ id, root }) => {
    const all = descendants(root).flatMap(transitionsOf);
    const missed = all.filter((transition) => !taken.has(transitionKey(transition))).map(describe);
    return { machine: id, taken: all.length - missed.length, total: all.length, missed };
  });
}

function describe(transition: AnyTransitionDefinition): string {
  const target = transition.target ? ` → ${transition.target.map(pathOf).join(', ')}` : '';
  return `${pathOf(transition.source)}: ${triggerOf(transition)}${target}`;
}
