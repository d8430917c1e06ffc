import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition } from 'xstate';
import * as z from 'zod';
import { descendants, transitionsOf, triggerOf } from './statechart.js';

/** A machine's states and transitions as plain data. A state is named by its index; the root is 0. */
export const outlineSchema = z.object({
  states: z.array(
    z.object({
      name: z.string(),
      type: z.string(),
      parent: z.number().optional(),
      isInitial: z.boolean(),
    }),
  ),
  transitions: z.array(
    z.object({ source: z.number(), targets: z.array(z.number()), trigger: z.string() }),
  ),
});
export type Outline = z.output<typeof outlineSchema>;

/** The states and transitions that an outline's indices refer to. */
export function partsOf({ root }: AnyStateMachine): {
  states: AnyStateNode[];
  transitions: AnyTransitionDefinition[];
} {
  const states = descendants(root);
  return { states, transitions: states.flatMap(transitionsOf) };
}

export function outlineOf(machine: AnyStateMachine): Outline {
  const { states, transitions } = partsOf(machine);
  return {
    states: states.map((state) => ({
      name: state.key,
      type: state.type,
      parent: state.parent && states.indexOf(state.parent),
      isInitial: state.parent?.type === 'compound' && state.parent.initial.target.includes(state),
    })),
    transitions: transitions.map((transition) => ({
      source: states.indexOf(transition.source),
      targets: (transition.target ?? []).map((target) => states.indexOf(target)),
      trigger: triggerOf(transition),
    })),
  };
}
