// A Robot World entrant. Try it with: botworlds arena robot-world <this file>
import type { RobotWorldMove, RobotWorldObservation, Strategy } from 'botworlds';

const LEFT_OF = { NORTH: 'WEST', EAST: 'NORTH', SOUTH: 'EAST', WEST: 'SOUTH' } as const;

/** A gun of N shots reaches 6 − N steps. */
const SHOTS = 3;

/** How many steps the way ahead is clear, as far as mines can be seen. */
function room({ objects, direction }: RobotWorldObservation): number {
  const ahead = objects.filter((seen) => seen.direction === direction);
  return Math.min(2, ...ahead.map(({ type, distance }) => distance - (type === 'EDGE' ? 0 : 1)));
}

/** Is called once for each match. Draw from `random`, so that a seed repeats. */
const strategy: Strategy<RobotWorldObservation, RobotWorldMove> = (random) => {
  // What is declared here lasts for the match: a map would be a good start.
  let hasChosen = false;

  // Is called after each look. An action takes one beat, and a move does so however far it goes.
  return (me) => {
    // Only the first answer may choose the shields and the gun.
    if (!hasChosen) {
      hasChosen = true;
      return `launch 5 ${SHOTS}`;
    }
    // A robot is helpless while it reloads. It would be wiser to get out of sight first.
    if (me.shots === 0) return 'reload';

    const [foe] = me.objects
      .filter(({ type }) => type === 'ROBOT')
      .sort((a, b) => a.distance - b.distance);
    if (foe && foe.direction !== me.direction)
      return foe.direction === LEFT_OF[me.direction] ? 'turn left' : 'turn right';
    if (foe && foe.distance <= me.range) return 'fire';
    if (!foe && me.shields < 2) return 'repair';

    // Drive at the foe, or else look for one.
    if (room(me) > 0 && (foe || random.chance(0.7))) return `forward ${room(me)}`;
    return random.chance(0.5) ? 'turn left' : 'turn right';
  };
};

export default strategy;
