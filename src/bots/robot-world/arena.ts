import { isFields } from '../../worlds/robot-world/codec/json.js';
import type { Action } from '../../worlds/robot-world/codec/messages.js';
import { parseAction } from '../../worlds/robot-world/codec/requests.js';
import type { Note } from '../../worlds/robot-world/notes.js';
import { rangeOf } from '../../worlds/robot-world/rules/index.js';
import type { Memory } from '../../worlds/robot-world/rules/memory.js';
import type { Settings } from '../../worlds/robot-world/settings/index.js';
import type { Json } from '../../worlds/world.js';
import type { Arena } from '../world-module.js';
import { FIGHTERS, STANDARD_KIT } from './behaviours/index.js';
import { deploy, thinking } from './client/index.js';

export const arena: Arena<Settings, Note> = {
  seat: 'bots',
  scenario: 'robot-world-duel',
  entrants: Object.keys(FIGHTERS),
  harness: (strategy) => ({
    start(host, config) {
      const decide = strategy(host.random.stream('strategy'));
      let last: string | null = null;
      deploy(host, config, {
        launch: { type: 'launch', kind: 'entrant', ...STANDARD_KIT },
        pauseMs: thinking(host.random, config.settings),
        decide: (memory) =>
          memory.state.status === 'NORMAL' ? actionIn(decide(observe(memory, last))) : undefined,
        hear(response, order) {
          if (order && response.type === 'ok') last = response.data.message ?? null;
          else if (order && response.type === 'error') last = response.message;
        },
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
