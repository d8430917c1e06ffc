import { inspect } from 'node:util';
import { map } from 'rxjs';
import { ofType } from '../../actors/operators.js';
import { quoted } from '../../actors/printable.js';
import { isFields } from '../../worlds/robot-world/codec/json.js';
import type { Action, Kit } from '../../worlds/robot-world/codec/messages.js';
import { parseAction } from '../../worlds/robot-world/codec/requests.js';
import type { Note } from '../../worlds/robot-world/notes.js';
import { rangeOf } from '../../worlds/robot-world/rules/index.js';
import type { Settings } from '../../worlds/robot-world/settings/index.js';
import type { Memory } from '../../worlds/robot-world/view/memory.js';
import type { Arena } from '../world-module.js';
import { FIGHTERS } from './behaviours/index.js';
import { launchRobot, pauseAfter, STANDARD_KIT } from './client/index.js';
import type { Decision, Refit } from './client/pilot.js';
import type { RobotWorldObservation } from './entrant.js';

const MAX_QUOTED = 60;
const BRIEFLY = { depth: 1, breakLength: Infinity, maxArrayLength: 5, maxStringLength: MAX_QUOTED };

export const arena: Arena<Settings, Note> = {
  seat: 'bots',
  scenario: 'robot-world-duel',
  freeForAll: 'robot-world-melee',
  entrants: Object.keys(FIGHTERS),
  harness: (strategy) => ({
    start(host, config) {
      const decide = strategy(host.random.stream('strategy'));
      let last: string | null = null;
      let answers = 0;
      const decisionOn = (memory: Memory): Decision | Refit => {
        const answer = memory.state.status === 'NORMAL' ? decide(observe(memory, last)) : 'wait';
        const kit = ++answers === 1 && kitIn(answer);
        if (kit) return { type: 'refit', kit };
        const action = actionIn(answer);
        return {
          type: 'decision',
          action,
          pauseMs: pauseAfter(action, config.settings.think, host.random),
        };
      };
      const launch = { type: 'launch', kind: 'entrant', ...STANDARD_KIT } as const;
      host.subscribe(launchRobot(host, config, { launch }), (pilot) => {
        pilot.receive(
          pilot.emitted$.pipe(
            ofType('looked'),
            map(({ memory }) => decisionOn(memory)),
          ),
        );
        host.subscribe(pilot.emitted$.pipe(ofType('told')), ({ response, action }) => {
          if (action && response.type === 'ok') last = response.data.message ?? null;
          else if (action && response.type === 'error') last = response.message;
          else if (answers === 1 && response.type === 'error')
            host.log('this server has no refit, so the robot keeps its shields and gun');
        });
      });
    },
  }),
  score({ places }, member) {
    const known = isFields(places) ? places : {};
    return Object.hasOwn(known, member) ? Number(known[member]) : Object.keys(known).length + 1;
  },
};

function observe({ state, kit, objects }: Memory, last: string | null): RobotWorldObservation {
  const { position, direction, shields, shots } = state;
  return {
    position: [position.x, position.y],
    direction,
    shields,
    shots,
    range: rangeOf(kit),
    objects: objects.map((seen) => ({ ...seen })),
    last,
  };
}

function kitIn(answer: unknown): Kit | undefined {
  const counts = typeof answer === 'string' && /^launch (\d{1,3}) (\d{1,3})$/.exec(answer.trim());
  return counts ? { shields: Number(counts[1]), shots: Number(counts[2]) } : undefined;
}

function actionIn(answer: unknown): Action | undefined {
  if (answer === 'wait') return undefined;
  const action = typeof answer === 'string' ? parseAction(answer) : undefined;
  if (action) return action;
  const shown = typeof answer === 'string' ? quoted(answer, MAX_QUOTED) : inspect(answer, BRIEFLY);
  throw new Error(
    kitIn(answer)
      ? `only its first answer may be a launch: ${shown}`
      : `its answer is no action, such as "forward 2", "turn left", "fire" or "wait": ${shown}`,
  );
}
