// Simple strategies that were written to beat the champion.

const HEADINGS = ['NORTH', 'EAST', 'SOUTH', 'WEST'];

const nearest = ({ objects }) =>
  objects.filter(({ type }) => type === 'ROBOT').sort((a, b) => a.distance - b.distance)[0];
const turnTo = (me, { direction }) =>
  HEADINGS[(HEADINGS.indexOf(me.direction) + 3) % 4] === direction ? 'turn left' : 'turn right';

function room({ objects, direction }) {
  const ahead = objects.filter((seen) => seen.direction === direction);
  return Math.min(9, ...ahead.map(({ type, distance }) => distance - (type === 'EDGE' ? 0 : 1)));
}

/** Turns to whatever it sees, and fires once that is in range. */
function stand(me) {
  const foe = nearest(me);
  if (me.shots === 0) return 'reload';
  if (foe && foe.direction !== me.direction) return turnTo(me, foe);
  return foe && foe.distance <= me.range ? 'fire' : undefined;
}

/** Reloads and repairs whenever it is alone. */
function recover(me, shots) {
  if (nearest(me)) return undefined;
  return me.shots < shots ? 'reload' : me.shields < 5 ? 'repair' : undefined;
}

/** Drives at what it sees, and otherwise all over the world. */
function prowl(me, random) {
  const foe = nearest(me);
  const steps = Math.min(room(me), foe ? foe.distance - me.range : random.int(1, 5));
  if (steps > 0 && (foe || random.chance(0.7))) return `forward ${steps}`;
  return random.pick(['turn left', 'turn right']);
}

const withGun = (shots, decide) => (random) => {
  let answers = 0;
  return (me) => (answers++ === 0 ? `launch 5 ${shots}` : (decide(me, random) ?? 'wait'));
};

export const RIVALS = {
  /** Never moves, and only turns to fire. */
  motionless: () => (me) => stand(me) ?? 'wait',
  /** The same with a gun that outranges the champion's, and it repairs. */
  turret: withGun(2, (me) => stand(me) ?? recover(me, 2)),
  /** Gets next to its target, with five shots in a row. */
  rusher: withGun(5, (me, random) => stand(me) ?? recover(me, 5) ?? prowl(me, random)),
  /** Has the champion's gun, never lets up, and is never caught repairing. */
  brawler: withGun(3, (me, random) => stand(me) ?? prowl(me, random)),
};
