import type { Random } from '../../../actors/random.js';
import type { CheckContext } from '../../checking/check.js';
import type { Script } from '../../checking/script.js';
import type { Move, Order } from '../codec/messages.js';
import { headingOf } from '../rules/index.js';
import { CAUSES } from './causes.js';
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

/** A move is obstructed only where the look before it showed something in the way. */
function* verifyMove(robot: TestRobot, move: Move): Script {
  yield* robot.look();
  const free = freeSteps(robot, headingOf(move, robot.state.direction), move.steps);
  const answer = yield* robot.verify(move);
  const passed = ['Done', 'Mine'].includes(answer.data.message ?? '');
  const expected = `${move.steps} steps that the look showed to be free`;
  demand(passed || free < move.steps, expected, answer, CAUSES.misplaced);
}

function* wander(context: CheckContext): Script {
  const { random } = context;
  const kit = { shields: random.int(0, 5), shots: random.int(1, 5) };
  const robot = yield* TestRobot.launch(context, kit);
  for (let given = 0; given < ORDERS && robot.state.status !== 'DEAD'; given++) {
    const order = drawOrder(random);
    // What an empty gun answers is left open.
    if (order.type === 'fire' && robot.state.shots === 0) continue;
    yield* 'steps' in order ? verifyMove(robot, order) : robot.verify(order);
  }
}

export const dialogueChecks = Array.from({ length: DIALOGUES }, (_, n) =>
  inWorld(
    `random/${n + 1}`,
    'Whatever a robot is told, its state changes only by the rules',
    wander,
  ),
);
