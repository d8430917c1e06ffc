import type { Random } from '../../../actors/random.js';
import type { Check } from '../../checking/check.js';
import type { Order } from '../codec/messages.js';
import { headingOf } from '../rules/index.js';
import { demand } from './client.js';
import { freeSteps } from './positioning.js';
import { inWorld, TestRobot } from './robot.js';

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
      const robot = yield* TestRobot.launch(context, {
        shields: random.int(0, 5),
        shots: random.int(1, 5),
      });
      for (let given = 0; given < ORDERS && robot.state.status !== 'DEAD'; given++) {
        const order = drawOrder(random);
        // What an empty gun answers is left open.
        if (order.type === 'fire' && robot.state.shots === 0) continue;
        if (!('steps' in order)) {
          yield* robot.verify(order);
          continue;
        }
        yield* robot.look();
        const free = freeSteps(robot, headingOf(order, robot.state.direction), order.steps);
        const answer = yield* robot.verify(order);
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
