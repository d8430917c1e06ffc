import type { Random } from '../../../actors/random.js';
import type { Check } from '../../checking/check.js';
import type { Order } from '../messages.js';
import { headingOf } from '../rules.js';
import { demand } from './client.js';
import { Rover, inWorld } from './rover.js';
import { freeSteps } from './staging.js';

const DIALOGUES = 3;
const ORDERS = 30;

function drawOrder(random: Random): Order {
  return random.pick<Order>([
    { type: 'forward', steps: random.int(1, 6) },
    { type: 'back', steps: random.int(1, 3) },
    { type: 'turn', side: random.pick(['left', 'right']) },
    { type: random.pick(['fire', 'state']) },
  ]);
}

export const dialogueChecks: Check[] = Array.from({ length: DIALOGUES }, (_, n) =>
  inWorld(
    `random/${n + 1}`,
    'Whatever a robot is told, its state changes only by the rules',
    function* (context) {
      const { random } = context;
      const rover = yield* Rover.launch(context, {
        shields: random.int(0, 5),
        shots: random.int(1, 5),
      });
      for (let given = 0; given < ORDERS && rover.state.status !== 'DEAD'; given++) {
        const order = drawOrder(random);
        // What an empty gun answers is left open.
        if (order.type === 'fire' && rover.state.shots === 0) continue;
        if (!('steps' in order)) {
          yield* rover.judge(order);
          continue;
        }
        yield* rover.look();
        const free = freeSteps(rover, headingOf(order, rover.state.direction), order.steps);
        const answer = yield* rover.judge(order);
        const passed = ['Done', 'Mine'].includes(answer.data.message ?? '');
        demand(
          passed || free < order.steps,
          `${order.steps} steps that the look showed to be free`,
          answer,
        );
      }
    },
  ),
);
