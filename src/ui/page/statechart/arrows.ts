import type { Outline } from '../../../lab/outline.js';

/** One transition, as a line of text. */
export interface Label {
  readonly transition: number;
  readonly text: string;
}

/** All the transitions from one state to another of the same parent. */
export interface Arrow {
  readonly from: number;
  readonly to: number;
  readonly labels: Label[];
}

export interface Arrows {
  readonly arrows: readonly Arrow[];
  /** For each state, the transitions that do not leave it. */
  readonly inner: readonly (readonly Label[])[];
}

/**
 * Each level of a statechart is laid out by itself, so an arrow joins two siblings. A transition
 * between levels is drawn between the siblings that hold its ends, and its label names those ends.
 * The root's own transitions start from a box for "any state", which has the root's index.
 */
export function arrowsOf({ states, transitions }: Outline): Arrows {
  const lineage = (state: number | undefined): number[] =>
    state === undefined ? [] : [...lineage(states[state]?.parent), state];
  const nameOf = (state: number): string => states[state]?.name ?? '';
  const arrows: Arrow[] = [];
  const inner = states.map((): Label[] => []);
  for (const [transition, { source, targets, trigger }] of transitions.entries()) {
    for (const target of targets.length > 0 ? targets : [source]) {
      const [up, down] = [lineage(source), lineage(target)];
      const fork = source === 0 ? 1 : up.findIndex((state, depth) => state !== down[depth]);
      const [from, to] = [source === 0 ? 0 : up[fork], down[fork]];
      if (from === undefined || to === undefined) {
        const where = target !== source ? ` → ${nameOf(target)}` : targets.length > 0 ? ' ↺' : '';
        inner[source]?.push({ transition, text: trigger + where });
        continue;
      }
      const start = from === source ? '' : `${nameOf(source)}: `;
      const end = to === target ? '' : ` → ${nameOf(target)}`;
      const label = { transition, text: start + trigger + end };
      const known = arrows.find((arrow) => arrow.from === from && arrow.to === to);
      if (known) known.labels.push(label);
      else arrows.push({ from, to, labels: [label] });
    }
  }
  return { arrows, inner };
}
