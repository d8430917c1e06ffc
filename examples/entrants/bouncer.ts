// A PSI pilot as a module: botworlds arena psi forecast examples/entrants/bouncer.ts
import type { Strategy } from 'botworlds';

interface Observation {
  position: [number, number] | null;
  heading: keyof typeof STEPS | null;
  obstacles: [number, number][];
  blocked: boolean;
}

const STEPS = { NORTH: [0, 1], EAST: [1, 0], SOUTH: [0, -1], WEST: [-1, 0] } as const;

/** Goes on while that leads nearer, and passes each obstacle on a side that it draws by lot. */
const bouncer: Strategy<Observation> = (random) => {
  // One mind steers one robot, so it may remember things.
  let detour: string[] = [];
  return ({ position, heading, obstacles, blocked }) => {
    if (!position || blocked) return 'left';
    if (!heading) return 'move';
    const [x, y] = position;
    const [dx, dy] = STEPS[heading];
    if (detour.length === 0 && obstacles.some(([ox, oy]) => ox === x + dx && oy === y + dy)) {
      const [aside, back] = random.shuffled(['left', 'right']);
      detour = [aside ?? 'left', 'move', back ?? 'right', 'move', 'move'];
    }
    const nearer = dx * x + dy * y < 0;
    return detour.shift() ?? (nearer ? 'move' : dx * y - dy * x > 0 ? 'right' : 'left');
  };
};

export default bouncer;
