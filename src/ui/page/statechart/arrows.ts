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
  readonly transitions: number[];
  readonly labels: Label[];
}

/**
 * Which transitions are written in the box of their source and not on an arrow: those of
 * "any state", which then has no arrows, or all, which leaves the other arrows bare.
 */
export type Folding = 'none' | 'root' | 'all';

export interface Arrows {
  readonly arrows: readonly Arrow[];
  /** For each state, the transitions that are written in its box. */
  readonly inner: readonly (readonly Label[])[];
}

/**
 * Each level of a statechart is laid out by itself, so an arrow joins two siblings. A transition
 * between levels is drawn between the siblings that hold its ends, and its label names those ends.
 * The root's own transitions start from a box for "any state", which has the root's index.
 */
export function arrowsOf({ states, transitions }: Outline, folding: Folding = 'none'): Arrows {
  const lineage = (state: number | undefined): number[] =>
    state === undefined ? [] : [...lineage(states[state]?.parent), state];
  const nameOf = (state: number): string => states[state]?.name ?? '';
  const arrows: Arrow[] = [];
  const inner = states.map((): Label[] => []);
  for (const [transition, { source, targets, trigger }] of transitions.entries()) {
    const isFolded = folding === 'all' || (folding === 'root' && source === 0);
    for (const target of targets.length > 0 ? targets : [source]) {
      const [up, down] = [lineage(source), lineage(target)];
      const fork = source === 0 ? 1 : up.findIndex((state, depth) => state !== down[depth]);
      const [from, to] = [source === 0 ? 0 : up[fork], down[fork]];
      const isInner = from === undefined || to === undefined;
      if (isInner || isFolded) {
        const where = target !== source ? ` → ${nameOf(target)}` : targets.length > 0 ? ' ↺' : '';
        inner[source]?.push({ transition, text: trigger + where });
      }
      if (isInner || (isFolded && source === 0)) continue;
      const start = from === source ? '' : `${nameOf(source)}: `;
      const end = to === target ? '' : ` → ${nameOf(target)}`;
      const known = arrows.find((arrow) => arrow.from === from && arrow.to === to);
      const arrow = known ?? { from, to, transitions: [], labels: [] };
      if (!known) arrows.push(arrow);
      arrow.transitions.push(transition);
      if (!isFolded) arrow.labels.push({ transition, text: start + trigger + end });
    }
  }
  return { arrows, inner };
}
