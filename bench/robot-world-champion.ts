import { worldModule } from '../src/bots/robot-world/index.js';
import { duels } from '../test/worlds/robot-world/stand-ins/duels.js';
import { RIVALS } from '../test/worlds/robot-world/stand-ins/rivals.js';
import { report } from './support/measure.js';

// The champion was tuned on seeds below 100.
const [FROM, TO] = [1001, 1200];

const share = ({ won, lost, drawn }) => (100 * won) / (won + lost + drawn);
const bundled = worldModule.arena.entrants.filter((name) => name !== 'champion');

for (const rival of [...bundled, ...Object.keys(RIVALS)]) {
  const figure = share(await duels('champion', rival, FROM, TO));
  report({ what: `The champion's wins against ${rival}`, unit: '%', figure, atLeast: 75 });
}

const copies = await duels('hunter', 'hunter', FROM, TO);
report({
  what: 'The wins of one hunter against another',
  unit: '%',
  figure: share(copies),
  baseline: share({ ...copies, won: copies.lost, lost: copies.won }),
  against: 'the other',
  atLeast: 0.82,
  atMost: 1.22,
});
