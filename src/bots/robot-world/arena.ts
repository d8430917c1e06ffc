import { map } from 'rxjs';
import { ofType } from '../../actors/operators.js';
import { isFields } from '../../worlds/robot-world/codec/json.js';
import type { Action } from '../../worlds/robot-world/codec/messages.js';
import { parseAction } from '../../worlds/robot-world/codec/requests.js';
import type { Note } from '../../worlds/robot-world/notes.js';
import { rangeOf } from '../../worlds/robot-world/rules/index.js';
import type { Settings } from '../../worlds/robot-world/settings/index.js';
import type { Memory } from '../../worlds/robot-world/view/memory.js';
import type { Json } from '../../worlds/world.js';
import type { Arena } from '../world-module.js';
import { FIGHTERS } from './behaviours/index.js';
import { launchRobot, pauseAfter, STANDARD_KIT } from './client/index.js';
import type { Decision } from './client/pilot.js';

export const arena: Arena<Settings, Note> = {
  seat: 'bots',
  scenario: 'robot-world-duel',
  entrants: Object.keys(FIGHTERS),
  harness: (strategy) => ({
    start(host, config) {
      const decide = strategy(host.random.stream('strategy'));
      let last: string | null = null;
      const decisionOn = (memory: Memory): Decision => {
        const isFree = memory.state.status === 'NORMAL';
        const action = isFree ? actionIn(decide(observe(memory, last))) : undefined;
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
        });
      });
    },
  }),
  score({ places }, member) {
    const known = isFields(places) ? places : {};
    return Object.hasOwn(known, member) ? Number(known[member]) : Object.keys(known).length + 1;
  },
};

function observe({ state, kit, objects }: Memory, last: string | null): Json {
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

function actionIn(answer: unknown): Action | undefined {
  if (answer === 'wait') return undefined;
  const action = typeof answer === 'string' ? parseAction(answer) : undefined;
  if (action) return action;
  throw new Error('its answer is no action, such as "forward 2", "turn left", "fire" or "wait"');
}
