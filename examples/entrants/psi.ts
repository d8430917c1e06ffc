// A pilot for PSI. It steers one robot to [0, 0], in as few commands as it can.
//   botworlds arena psi forecast <this file>
import type { PsiMove, PsiObservation, Strategy } from 'botworlds';

const STEPS = { NORTH: [0, 1], EAST: [1, 0], SOUTH: [0, -1], WEST: [-1, 0] } as const;

// This is called once for each robot. `random` is seeded, so a match repeats.
const pilot: Strategy<PsiObservation, PsiMove> = (random) => {
  // Whatever the robot's mind remembers goes here.
  let detour: PsiMove[] = [];

  // This is called before each command. What `console.error` prints goes into the trace.
  return ({ position, heading, obstacles, blocked }) => {
    // A turn tells the position at no risk, and a move then tells the heading.
    if (!position || blocked) return 'left';
    if (!heading) return 'move';

    const [x, y] = position;
    const [dx, dy] = STEPS[heading];
    // The cells around an obstacle are always free, so it can be passed on either side.
    if (detour.length === 0 && obstacles.some(([ox, oy]) => ox === x + dx && oy === y + dy)) {
      detour = random.chance(0.5)
        ? ['left', 'move', 'right', 'move', 'move']
        : ['right', 'move', 'left', 'move', 'move'];
    }
    const leadsNearer = dx * x + dy * y < 0;
    const targetIsRight = dx * y - dy * x > 0;
    return detour.shift() ?? (leadsNearer ? 'move' : targetIsRight ? 'right' : 'left');
  };
};

export default pilot;
