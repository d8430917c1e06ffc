import { Memory } from '../../worlds/robot-world/memory.js';
import { ERRORS, type Action, type Kit } from '../../worlds/robot-world/messages.js';
import type { Note } from '../../worlds/robot-world/notes.js';
import type { Settings } from '../../worlds/robot-world/settings.js';
import type { Bot } from '../listing.js';
import { deploy, thinking } from './deploy.js';
import type { Mind } from './mind.js';
import { Navigator } from './navigator.js';
import {
  backOff,
  blunder,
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
  whenWeak,
  type Tactic,
} from './tactics.js';

/** The hunter's, and that of a person or a user's strategy: three shots that fly three steps. */
export const STANDARD_KIT: Kit = { shields: 5, shots: 3 };

/** A bot that follows the first of its tactics that applies. */
function fighter(kind: string, shots: number, summary: string, tactics: readonly Tactic[]): Bot<Settings, Note> {
  return {
    summary,
    start(host, seat) {
      const { random } = host;
      const memory = new Memory();
      const situation = { memory, random, navigator: new Navigator(memory, random) };
      const unsupported = new Set<Action['type']>();
      const mind: Mind = {
        launch: { type: 'launch', kind, shields: STANDARD_KIT.shields, shots },
        needs: ['forward', 'turn'],
        pauseMs: thinking(random, seat.settings),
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
      deploy(host, seat, mind, memory);
    },
  };
}

export const FIGHTERS = {
  hunter: fighter('hunter', STANDARD_KIT.shots, 'Charges at whatever it sees, and follows it', [
    shoot, reload, repair, charge, pursue, roam,
  ]),
  sniper: fighter('sniper', 1, 'Has one shot that flies five steps, and keeps its distance', [
    shoot, sometimes(0.5, backOff), reload, repair, charge, roam,
  ]),
  miner: fighter('miner', 0, 'Has no gun: it lays mines and runs', [
    dodge, repair, sometimes(0.4, layMine), roam,
  ]),
  explorer: fighter('explorer', 4, 'Maps the world, and fights only what comes close', [
    whenWeak(dodge), shoot, reload, repair, roam,
  ]),
  random: fighter('random', STANDARD_KIT.shots, 'Drives and fires at random: the baseline', [
    sometimes(0.5, reload), sometimes(0.5, repair), blunder,
  ]),
};
