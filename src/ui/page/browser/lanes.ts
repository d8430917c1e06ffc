import type { Step } from '../data.js';

/** The columns of a sequence diagram. Where there is no room for all, the last stands for the rest. */
export class Lanes {
  readonly names: readonly string[];
  /** How many parties share the last lane. */
  readonly others: number;

  /** The busiest keep a lane of their own. They stand in the order of `members`, strangers last. */
  constructor(
    steps: readonly Step[],
    members: readonly string[],
    actor: string | undefined,
    room: number,
  ) {
    const counts = new Map<string, number>(actor === undefined ? [] : [[actor, Infinity]]);
    for (const { kind, parties } of steps)
      if (kind !== 'network')
        for (const party of parties) counts.set(party, (counts.get(party) ?? 0) + 1);
    const busiest = [...counts].sort(([, a], [, b]) => b - a).map(([name]) => name);
    const own = busiest.length > room ? busiest.slice(0, room - 1) : busiest;
    this.names = [
      ...members.filter((name) => own.includes(name)),
      ...own.filter((name) => !members.includes(name)),
    ];
    this.others = busiest.length - own.length;
  }

  get count(): number {
    return Math.max(1, this.names.length + Math.sign(this.others));
  }

  has(party: string): boolean {
    return this.names.includes(party);
  }

  /** The middle of its lane, in per cent of the diagram's width. */
  placeOf(party: string): number {
    const lane = this.has(party) ? this.names.indexOf(party) : this.count - 1;
    return (100 * (lane + 0.5)) / this.count;
  }
}
