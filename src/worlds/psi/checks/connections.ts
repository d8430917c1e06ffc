import type { Check } from '../../checking/check.js';
import { diagnosed, sleep, type Script } from '../../checking/script.js';
import type { TestConnection } from '../../checking/sockets.js';
import { TERMINATOR } from '../codec.js';
import {
  GAP_MS,
  inPhase,
  KEY_CHECKS,
  PHASES,
  TestClient,
  type Phase,
  type Plan,
} from './client.js';
import { editionOf } from './editions.js';

function* splitAt(offset: number, connection: TestConnection, bytes: string): Script {
  connection.send(bytes.slice(0, offset));
  yield* sleep(GAP_MS);
  connection.send(bytes.slice(offset));
}

const connected = inPhase('name');
const LOGIN = PHASES.slice(0, 3);

const SPLIT = 'The server does not wait for the rest of a message that arrives in parts';
const MERGED = 'The server loses a message that arrives in one read with the one before it';

/** A check of a whole trip whose messages come in parts. */
const trip = (id: string, rule: string, plan: Plan, diagnosis?: string): Check => ({
  id,
  rule,
  run: (context) => diagnosed(diagnosis, TestClient.until(context, 'over', plan)),
});

/** Sends RECHARGING in one write with this phase's answer. */
function* rechargeAtOnce(robot: TestClient): Script {
  yield* robot.say(`${robot.answer()}${TERMINATOR}RECHARGING`);
  yield* sleep(GAP_MS);
  yield* robot.say('FULL POWER');
  yield* robot.hearReply();
}

function* resumeAtOnce(robot: TestClient): Script {
  yield* robot.say('RECHARGING');
  yield* sleep(GAP_MS);
  yield* robot.say(`FULL POWER${TERMINATOR}${robot.answer()}`);
  yield* robot.hearReply();
}

/** A check that takes this step for every message of a phase, and then finishes the trip. */
function merging(
  phase: Phase,
  id: string,
  rule: string,
  step: (robot: TestClient) => Script,
): Check {
  function* script(robot: TestClient): Script {
    while (robot.phase === phase) yield* step(robot);
    yield* robot.proceed();
  }
  return {
    ...inPhase(phase)(`framing/${id}-${phase}`, rule, (robot) => diagnosed(MERGED, script(robot))),
    needs: [
      'recharging/position',
      `recharging/${phase}`,
      `recharging/${PHASES[PHASES.indexOf(phase) + 1]}`,
    ],
  };
}

/** Sends the whole login in pieces of this size, and only then hears the replies. */
function* logInAhead(robot: TestClient, pieceBytes?: number): Script {
  const login = LOGIN.map((phase) => robot.answer(phase) + TERMINATOR).join('');
  yield* robot.connection.trickle(login, GAP_MS, pieceBytes ?? login.length);
  for (let replies = 0; replies < LOGIN.length; replies++) yield* robot.hearReply();
  yield* robot.proceed();
}

export const connectionChecks: Check[] = [
  {
    ...connected('login/answers', 'A name is answered with 107 KEY REQUEST', function* (robot) {
      yield* robot.say(robot.answer());
      yield* diagnosed(editionOf(yield* robot.awaitMessage()), robot.hearReply());
      yield* robot.leave();
    }),
    gate: 'answers',
  },
  {
    id: 'parallel/two',
    rule: 'A second robot is served while the first is still connected',
    gate: 'parallel',
    *run(context) {
      // Kept alive by a slow name, so that its time-out cannot make room for the second.
      const first = yield* TestClient.until(context, 'name');
      const second = yield* TestClient.until(context, 'name');
      yield* second.say(second.answer());
      const served = function* (): Script {
        yield* second.hearReply();
        yield* second.leave();
      };
      yield* context.together([first.connection.trickle('a slow name', 250), served()]);
    },
  },
  {
    id: 'parallel/ten',
    rule: 'Ten robots at once each get their own codes and their own route',
    needs: ['framing/trickled', ...KEY_CHECKS],
    run: (context) =>
      context.together(
        Array.from({ length: 10 }, (_, n) =>
          TestClient.until(context, 'over', {
            name: `Robot ${n}`,
            keyId: n % 5,
            start: { x: n - 5, y: 2 },
            send: (connection, bytes) => splitAt(1, connection, bytes),
          }),
        ),
      ),
  },
  trip(
    'framing/trickled',
    'Messages may arrive a byte at a time',
    {
      send: (connection, bytes) => connection.trickle(bytes, GAP_MS),
    },
    SPLIT,
  ),
  {
    ...trip(
      'framing/split-terminator',
      'A message of the greatest length may be split between \\a and \\b',
      {
        name: 'n'.repeat(18),
        keyId: 1,
        secret: 's'.repeat(98),
        send: (connection, bytes) => splitAt(-1, connection, bytes),
      },
    ),
    needs: ['framing/trickled', 'key/1', 'name/longest', 'secret/longest'],
  },
  connected(
    'framing/merged',
    'Name, key id and confirmation may arrive in one read, before they are asked for',
    (robot) => diagnosed(MERGED, logInAhead(robot)),
  ),
  {
    ...connected(
      'framing/merged-and-split',
      'A read may hold the end of one message and the start of the next',
      (robot) => diagnosed(MERGED, logInAhead(robot, 5)),
    ),
    needs: ['framing/trickled'],
  },
  ...PHASES.slice(0, -1).map((phase) =>
    merging(
      phase,
      'recharging-after',
      `RECHARGING may arrive in one read with the ${phase} before it`,
      rechargeAtOnce,
    ),
  ),
  ...PHASES.slice(1).map((phase) =>
    merging(
      phase,
      'full-power-before',
      `FULL POWER may arrive in one read with the ${phase} after it`,
      resumeAtOnce,
    ),
  ),
  ...(['close', 'reset'] as const).map((how): Check => ({
    id: `disconnect/${how}`,
    rule: `A ${how} in the middle of any message leaves the server serving others`,
    disruptive: true,
    *run(context) {
      for (const phase of PHASES) {
        const robot = yield* TestClient.until(context, phase);
        robot.connection.send(robot.answer().slice(0, 1));
        yield* sleep(GAP_MS);
        robot.connection.socket[how]();
      }
      yield* TestClient.until(context, 'over');
    },
  })),
];
