import { filter } from 'rxjs';
import { ofType } from '../../../actors/operators.js';
import type { Kit } from '../../../worlds/robot-world/codec/messages.js';
import type { Note } from '../../../worlds/robot-world/notes.js';
import type { Settings } from '../../../worlds/robot-world/settings/index.js';
import type { Bot } from '../../world-module.js';
import { launchRobot, STANDARD_KIT } from '../client/index.js';
import { fighter, wanderer, type Behaviour } from './fighter.js';
import { backOff, dodge } from './tactics.js';

/** Two machines: the pilot speaks the protocol, and the other decides what it does. */
function bot(
  kind: string,
  kit: Kit,
  summary: string,
  behaviour: Behaviour,
  machine: typeof fighter | typeof wanderer = fighter,
): Bot<Settings, Note> {
  return {
    summary,
    start(host, config) {
      const input = { behaviour, thinkMs: config.settings.think, random: host.random };
      const deciding = host.run(machine, { name: machine.id, input });
      const launch = { type: 'launch', kind, ...kit } as const;
      host.subscribe(launchRobot(host, config, { launch, needs: ['forward', 'turn'] }), (pilot) => {
        const report$ = pilot.emitted$.pipe(
          ofType('looked', 'told'),
          filter((report) => report.type === 'looked' || report.response.type === 'error'),
        );
        deciding.receive(report$).stopOn(pilot.ended$);
        pilot.receive(deciding.emitted$);
      });
    },
  };
}

export const FIGHTERS = {
  hunter: bot('hunter', STANDARD_KIT, 'Charges at whatever it sees, and follows it', {
    retreat: {
      chance: ({ state }) => (state.shields < 1 && state.shots < 1 ? 1 : 0),
      tactic: dodge,
    },
  }),
  sniper: bot(
    'sniper',
    { shields: 5, shots: 1 },
    'Has one shot that flies five steps, and keeps its distance',
    {
      retreat: { chance: ({ state }) => (state.shots < 1 ? 0.5 : 0), tactic: backOff },
    },
  ),
  miner: bot('miner', { shields: 1, shots: 0 }, 'Has no gun: it lays mines and runs', {
    retreat: { chance: () => 0.2, tactic: dodge },
  }),
  explorer: bot(
    'explorer',
    { shields: 5, shots: 4 },
    'Maps the world, fights what it meets, and runs when it is weak',
    {
      pursuit: 0.7,
      retreat: { chance: ({ state }) => (state.shields < 1 ? 0.3 : 0), tactic: dodge },
    },
  ),
  random: bot('random', STANDARD_KIT, 'Drives and fires at random: the baseline', {}, wanderer),
};
