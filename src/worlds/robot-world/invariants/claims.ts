// A reply is read as claims about cells. The map refutes those that it can, and learns the rest.
import { Breach } from './breach.js';
import { HEADINGS, line, LONGEST_LINE, step, type Cell, type Heading } from './grid.js';
import type { Sighting } from './replies.js';

export const THINGS = ['NOTHING', 'OBSTACLE', 'PIT', 'MINE', 'ROBOT', 'EDGE'] as const;
/** The spec lets a world have things of its own, which are `OTHER` here. All beyond it is `EDGE`. */
export type Thing = (typeof THINGS)[number] | 'OTHER';

export interface Claim {
  readonly cell: Cell;
  readonly oneOf: readonly Thing[];
}

export interface Sight {
  readonly visibility: number;
  /** That of an edge next to the robot. */
  readonly edgeDistance: number;
}

export const anyBut = (thing: Thing): Thing[] => THINGS.filter((each) => each !== thing);

const INSIDE = anyBut('EDGE');
const VISIBLE = anyBut('NOTHING');
const EMPTY: readonly Thing[] = ['NOTHING'];
const EMPTY_OR_MINED: readonly Thing[] = ['NOTHING', 'MINE'];

export function claimsOfLook(from: Cell, objects: readonly Sighting[], sight: Sight): Claim[] {
  const claims: Claim[] = [];
  for (const heading of HEADINGS) {
    const listed = objects.filter(({ direction }) => direction === heading);
    claims.push(...claimsOfLine(from, heading, listed, sight));
  }
  return claims;
}

function claimsOfLine(
  from: Cell,
  heading: Heading,
  listed: readonly Sighting[],
  { visibility, edgeDistance }: Sight,
): Claim[] {
  const mineSight = Math.floor(visibility / 4);
  const stepsTo = ({ type, distance }: Sighting): number =>
    type === 'EDGE' ? distance + 1 - edgeDistance : distance;
  const claims: Claim[] = [];
  let [reached, isHidden] = [0, false];
  const emptyUpTo = (last: number): void => {
    for (let steps = reached + 1; steps <= Math.min(last, LONGEST_LINE); steps++) {
      const oneOf = steps > mineSight ? EMPTY_OR_MINED : EMPTY;
      claims.push({ cell: step(from, heading, steps), oneOf });
    }
  };

  for (const seen of listed.toSorted((a, b) => stepsTo(a) - stepsTo(b))) {
    const { type, distance } = seen;
    const steps = stepsTo(seen);
    if (isHidden || steps <= reached || distance > (type === 'MINE' ? mineSight : visibility)) {
      throw new Breach('true-view', `no look can show that ${type} ${distance} to the ${heading}`);
    }
    const thing = VISIBLE.find((each) => each === type) ?? 'OTHER';
    emptyUpTo(steps - 1);
    claims.push({ cell: step(from, heading, steps), oneOf: [thing] });
    if (thing === 'OTHER') return claims;
    [reached, isHidden] = [steps, thing !== 'PIT' && thing !== 'MINE'];
  }
  if (isHidden) return claims;
  emptyUpTo(visibility);
  const last = step(from, heading, visibility + 1 - edgeDistance);
  return visibility < edgeDistance ? claims : [...claims, { cell: last, oneOf: INSIDE }];
}

/** Of a move that was to go `steps`, and ended with this message after `taken` of them. */
export function claimsOfMove(
  from: Cell,
  course: Heading,
  { steps, taken }: { readonly steps: number; readonly taken: number },
  message: string | undefined,
): Claim[] {
  const clear = (length: number): Claim[] =>
    line(from, course, length).map((cell) => ({ cell, oneOf: EMPTY }));
  const meeting = (at: number, ...oneOf: Thing[]): Claim[] => [
    ...clear(at - 1),
    { cell: step(from, course, at), oneOf },
  ];
  if (message === 'Done') return clear(steps);
  if (message === 'Fell' && taken > 0) return meeting(taken, 'PIT');
  if (message === 'Mine' && taken > 0) return meeting(taken, 'MINE');
  if (message === 'Obstructed' && taken < steps) return meeting(taken + 1, 'OBSTACLE', 'ROBOT');
  if (message === `At the ${course} edge` && taken < steps) return meeting(taken + 1, 'EDGE');
  throw new Breach(
    'movement',
    `no move ${course} is "${message}" after ${taken} of ${steps} steps`,
  );
}

/** A shot flies over pits and mines. */
export function claimsOfHit(from: Cell, heading: Heading, distance: number): Claim[] {
  return line(from, heading, distance).map((cell, n) => ({
    cell,
    oneOf: n + 1 < distance ? ['NOTHING', 'PIT', 'MINE'] : ['ROBOT'],
  }));
}
