import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition } from 'xstate';
import * as z from 'zod';
import type { WorldModule } from '../../bots/world-module.js';
import { outlineOf, outlineSchema, partsOf } from '../outline.js';
import { transitionsOf, triggerOf } from '../statechart.js';

/** How much of one machine a sweep has tried. */
export interface Coverage {
  readonly machine: string;
  readonly taken: number;
  readonly total: number;
  /** Each as `state: event [guard] → target`. */
  readonly missed: readonly string[];
}

const pathOf = ({ path }: AnyStateNode): string => path.join('.') || 'any state';

/** A machine as data: the key of each transition, and its description. */
export const chartSchema = z.object({
  machine: z.string(),
  transitions: z.record(z.string(), z.string()),
  /** Its transitions are in the order of those keys. */
  outline: outlineSchema,
});
export type Chart = z.output<typeof chartSchema>;

/** Names a transition in any process, and in any copy of its machine. */
function transitionKey(transition: AnyTransitionDefinition): string {
  const source: AnyStateNode = transition.source;
  return `${source.machine.id} ${pathOf(source)} ${transitionsOf(source).indexOf(transition)}`;
}

function chartOf(machine: AnyStateMachine): Chart {
  const all = partsOf(machine).transitions;
  return {
    machine: machine.id,
    outline: outlineOf(machine),
    transitions: Object.fromEntries(all.map((each) => [transitionKey(each), describe(each)])),
  };
}

/** Follows the runs of one batch, and tells of each transition once. */
export class CoverageRecorder {
  private readonly known = new Set<AnyTransitionDefinition | string>();
  /** A user's world need not list its machines. */
  private readonly findsMachines: boolean;
  private readonly taken: string[] = [];
  private readonly charts: Chart[] = [];

  constructor({ world }: WorldModule) {
    this.findsMachines = !world.machines;
  }

  readonly see = (transition: AnyTransitionDefinition): void => {
    if (this.known.has(transition)) return;
    const { machine }: AnyStateNode = transition.source;
    if (this.findsMachines && !this.known.has(machine.id)) this.charts.push(chartOf(machine));
    this.known.add(transition).add(machine.id);
    this.taken.push(transitionKey(transition));
  };

  /** What it has seen since the last call. */
  news(): { taken: string[]; charts: Chart[] } {
    return { taken: this.taken.splice(0), charts: this.charts.splice(0) };
  }
}

/** The machines that a world lists, and those that its runs came upon. */
export function chartsOf({ world, machines = [] }: WorldModule, found: Iterable<Chart>): Chart[] {
  return [...[...new Set([...(world.machines ?? []), ...machines])].map(chartOf), ...found];
}

/** `taken` holds the keys of the transitions that some run took. */
export function coverageOf(
  worldModule: WorldModule,
  taken: ReadonlySet<string>,
  found: Iterable<Chart> = [],
): Coverage[] {
  return chartsOf(worldModule, found).map(({ machine, transitions }) => {
    const all = Object.entries(transitions);
    const missed = all.flatMap(([key, description]) => (taken.has(key) ? [] : description));
    return { machine, taken: all.length - missed.length, total: all.length, missed };
  });
}

function describe(transition: AnyTransitionDefinition): string {
  const target = transition.target ? ` → ${transition.target.map(pathOf).join(', ')}` : '';
  return `${pathOf(transition.source)}: ${triggerOf(transition)}${target}`;
}
