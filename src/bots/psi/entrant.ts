/** What a pilot is shown before each command. The target is [0, 0], and north is +y. */
export type PsiObservation = {
  /** Null before the first command. */
  readonly position: readonly [number, number] | null;
  /** Null until the robot has moved between two known cells. */
  readonly heading: 'NORTH' | 'EAST' | 'SOUTH' | 'WEST' | null;
  /** Those that the robot has run into. */
  readonly obstacles: readonly (readonly [number, number])[];
  /** The heading is still unknown, and the robot faces an obstacle. */
  readonly blocked: boolean;
};

export type PsiMove = 'move' | 'left' | 'right';
