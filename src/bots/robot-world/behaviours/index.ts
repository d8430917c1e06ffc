import { ERRORS, type Action, type Kit } from '../../../worlds/robot-world/codec/messages.js';
import type { Note } from '../../../worlds/robot-world/notes.js';
import { Memory } from '../../../worlds/robot-world/rules/memory.js';
import type { Settings } from '../../../worlds/robot-world/settings/index.js';
import type { Bot } from '../../world-module.js';
import { deploy, thinking } from '../client/index.js';
import type { Mind } from '../client/mind.js';
import { Navigator } from './navigation.js';
import {
  backOff,
  charge,
  dodge,
  layMine,
  pursue,
  reload,
  repair,
  roam,
  shoot,
  sometimes,
  turn,
  wander,
  whenWeak,
  type Tactic,
} from './tactics.js';

/** The hunter's, and that of a person or a user's strategy: three shots that fly three steps. */
export const STANDARD_KIT: Kit = { shields: 5, shots: 3 };

/** A bot that follows the first of its tactics that applies. */
function fighter(
  kind: string,
  kit: Kit,
  summary: string,
  tactics: readonly Tactic[],
): Bot<Settings, Note> {
  return {
    summary,
    start(host, config) {
      const { random } = host;
      const memory = new Memory();
      const situation = { memory, random, navigator: new Navigator(memory, random) };
      const unsupported = new Set<Action['type']>();
      const mind: Mind = {
        launch: { type: 'launch', kind, ...kit },
        needs: ['forward', 'turn'],
        pauseMs: thinking(random, config.settings),
        decide() {
          if (memory.state.status !== 'NORMAL') return undefined;
          for (const tactic of tactics) {
            const action = tactic(situation);
            if (action && !unsupported.has(action.type)) return action;
          }
          return turn(situation);
        },
        hear(response, order) {
          if (order && response.type === 'error' && response.message === ERRORS.unsupported) {
            unsupported.add(order.type);
          }
        },
      };
      deploy(host, config, mind, memory);
    },
  };
}

export const FIGHTERS = {
  hunter: fighter('hunter', STANDARD_KIT, 'Charges at whatever it sees, and follows it', [
    shoot,
    reload,
    repair,
    charge,
    pursue,
    roam,
  ]),
  sniper: fighter(
    'sniper',
    { shields: 5, shots: 1 },
    'Has one shot that flies five steps, and keeps its distance',
    [shoot, sometimes(0.5, backOff), reload, repair, charge, pursue, roam],
  ),
  miner: fighter('miner', { shields: 1, shots: 0 }, 'Has no gun: it lays mines and runs', [
    sometimes(0.2, dodge),
    repair,
    layMine,
    roam,
  ]),
  explorer: fighter(
    'explorer',
    { shields: 5, shots: 4 },
    'Maps the world, fights what it meets, and runs when it is weak',
    [sometimes(0.3, whenWeak(dodge)), shoot, reload, repair, charge, sometimes(0.7, pursue), roam],
  ),
  random: fighter('random', STANDARD_KIT, 'Drives and fires at random: the baseline', [
    sometimes(0.5, reload),
    sometimes(0.5, repair),
    wander,
  ]),
};
