/** What an entrant is shown before each action of its turn. */
export type LabyrinthObservation = {
  /**
   * A square of tiles, with north at the top and the entrant in its centre: `#` wall, `.` floor,
   * `G` gold, `E` exit, `H` health, `S` sword, `A` armour, `L` lantern, `P` a player, `X` unseen.
   */
  readonly view: readonly string[];
  /** Cells east and south of where it started. */
  readonly position: readonly [number, number];
  /** The gold that wins, on a server that says. */
  readonly goal: number | null;
  readonly gold: number;
  readonly hitPoints: number;
  /** What is left of this turn. */
  readonly actionPoints: number;
  readonly gear: readonly ('sword' | 'armour' | 'lantern')[];
  /** Its last action got FAIL. */
  readonly failed: boolean;
};

/** What an entrant answers. */
export type LabyrinthMove = `${'MOVE' | 'ATTACK'} ${'N' | 'E' | 'S' | 'W'}` | 'PICKUP' | 'ENDTURN';
