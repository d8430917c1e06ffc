import type { Check } from '../../checking/check.js';
import { sleep, type Script } from '../../checking/script.js';
import type { TestConnection } from '../../checking/sockets.js';
import { TERMINATOR } from '../codec.js';
import { inPhase, PHASES, TestClient, type Plan } from './client.js';

const GAP_MS = 20;

function* splitAt(offset: number, connection: TestConnection, bytes: string): Script {
  connection.send(bytes.slice(0, offset));
  yield* sleep(GAP_MS);
  connection.send(bytes.slice(offset));
}

const connected = inPhase('name');
const LOGIN = PHASES.slice(0, 3);

/** A check of a whole trip by this plan. */
const trip = (id: string, rule: string, plan: Plan): Check => inPhase('over', plan)(id, rule);

/** Sends the whole login in pieces of this size, and only then hears the replies. */
function* logInAhead(robot: TestClient, pieceBytes?: number): Script {
  const login = LOGIN.map((phase) => robot.answer(phase) + TERMINATOR).join('');
  yield* robot.connection.trickle(login, GAP_MS, pieceBytes ?? login.length);
  for (let replies = 0; replies < LOGIN.length; replies++) yield* robot.hearReply();
  yield* robot.proceed();
}

export const connectionChecks: Check[] = [
  {
    ...inPhase('key')('login/answers', 'A name is answered with 107 KEY REQUEST'),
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
      yield* context.together([first.connection.trickle('a slow name', 250), second.hearReply()]);
    },
  },
  {
    id: 'parallel/ten',
    rule: 'Ten robots at once each get their own codes and their own route',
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
  trip('framing/trickled', 'Messages may arrive a byte at a time', {
    send: (connection, bytes) => connection.trickle(bytes, GAP_MS),
  }),
  trip(
    'framing/split-terminator',
    'A message of the greatest length may be split between \\a and \\b',
    {
      name: 'n'.repeat(18),
      keyId: 1,
      secret: 's'.repeat(98),
      send: (connection, bytes) => splitAt(-1, connection, bytes),
    },
  ),
  connected(
    'framing/merged',
    'Name, key id and confirmation may arrive in one read, before they are asked for',
    (robot) => logInAhead(robot),
  ),
  connected(
    'framing/merged-and-split',
    'A read may hold the end of one message and the start of the next',
    (robot) => logInAhead(robot, 5),
  ),
  ...(['close', 'reset'] as const).map((how): Check => ({
    id: `disconnect/${how}`,
    rule: `A ${how} in the middle of any message leaves the server serving others`,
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
