import { quoted } from '../../../actors/printable.js';
import type { ClientCheck, ClientContext } from '../../checking/client-check.js';
import { insist, sleep, type Script } from '../../checking/script.js';
import * as spec from '../invariants/spec.js';
import { TestServer, type Sending } from './server.js';

const GAP_MS = 20;
/** A robot may recharge before every answer. */
const TIMEOUT_MS = 15 * 60_000;
const TRIP = 'trip/plain';

function* trip(context: ClientContext, send?: Sending): Script<TestServer> {
  const server = yield* TestServer.accept(context, send);
  yield* server.hearLogin();
  yield* server.say(spec.OK);
  // So that only the check for it sends the two in one read.
  yield* sleep(GAP_MS);
  yield* server.steer();
  yield* server.pickUp();
  return server;
}

/** A check that begins with the robot's connection, and means nothing unless a plain trip works. */
function check(
  id: string,
  rule: string,
  script: (server: TestServer, context: ClientContext) => Script,
): ClientCheck {
  return {
    id,
    rule,
    needs: [TRIP],
    *run(context) {
      yield* script(yield* TestServer.accept(context), context);
    },
  };
}

const checks: ClientCheck[] = [
  {
    id: 'login/codes',
    rule: 'A robot sends its name, a key id from 0 to 4, and the code that follows from them',
    gate: 'answers',
    *run(context) {
      yield* (yield* TestServer.accept(context)).hearLogin();
    },
  },
  {
    id: TRIP,
    rule: 'A robot obeys each movement command, and gives its secret at the target',
    run: trip,
  },
  {
    id: 'trip/logout',
    rule: 'After 106 LOGOUT a robot closes the connection, and ends without an error',
    needs: [TRIP],
    *run(context) {
      const { connection } = yield* trip(context);
      connection.socket.close();
      const { status, text } = yield* context.expectExit('its trip is over');
      insist(status === 0, 'the status 0', `a client that ${text}`);
    },
  },
  check(
    'trip/turns',
    'A robot may be turned any number of times, either way, and stays where it is',
    function* (server) {
      yield* server.hearLogin();
      yield* server.say(spec.OK);
      yield* sleep(GAP_MS);
      for (const [turn, times] of [
        [spec.TURN_RIGHT, 1],
        [spec.TURN_LEFT, 41],
        [spec.TURN_RIGHT, 43],
      ] as const) {
        for (let n = 0; n < times; n++) yield* server.command(turn);
        yield* server.command(spec.MOVE);
      }
    },
  ),
  {
    id: 'framing/trickled',
    rule: 'Messages may arrive in parts, even split between \\a and \\b',
    needs: [TRIP],
    run: (context) =>
      trip(context, function* (connection, bytes) {
        for (const part of [bytes.slice(0, 2), bytes.slice(2, -1)]) {
          connection.send(part);
          yield* sleep(GAP_MS);
        }
        connection.send(bytes.slice(-1));
      }),
  },
  check(
    'framing/merged',
    'Messages may arrive in one read: 200 OK with the first command, and a turn with its move',
    function* (server) {
      yield* server.hearLogin();
      yield* server.say(spec.OK, spec.TURN_LEFT);
      yield* server.hearPositions(spec.TURN_LEFT);
      yield* server.steer(true);
      yield* server.pickUp();
    },
  ),
  check(
    'login/wrong-code',
    'A robot does not confirm a server whose code is wrong',
    function* (server) {
      const codes = yield* server.hearKey();
      yield* server.say(String((codes.server + 1) % 65_536));
      yield* server.connection.stirs(spec.TIMEOUT_MS);
      const { unread } = server.connection;
      insist(
        !unread.includes(`${codes.client}${spec.TERMINATOR}`),
        'no confirmation',
        quoted(unread),
      );
    },
  ),
  check(
    'login/refused',
    'A robot ends when it gets 300 LOGIN FAILED and a close',
    function* (server, context) {
      yield* server.hearLogin();
      yield* server.say(spec.LOGIN_FAILED);
      server.connection.socket.close();
      yield* context.expectExit('its login has failed');
    },
  ),
  check('timeout/slow', 'A robot waits a second for each message', function* (server) {
    yield* server.hearLogin();
    for (const text of [spec.OK, spec.TURN_LEFT]) {
      yield* sleep(spec.TIMEOUT_MS - 400);
      yield* server.say(text);
    }
    yield* server.hearPositions(spec.TURN_LEFT);
  }),
  check(
    'timeout/silent',
    'After a second with no message a robot closes the connection, and ends',
    function* (server, context) {
      yield* server.hearLogin();
      yield* server.expectHangUp();
      yield* context.expectExit('the connection is lost');
    },
  ),
  ...(['close', 'reset'] as const).map((how) =>
    check(
      `disconnect/${how}`,
      `A robot ends when the server ${how}s the connection inside a message`,
      function* (server, context) {
        yield* server.hearLogin();
        server.connection.send(spec.OK.slice(0, 3));
        yield* sleep(GAP_MS);
        server.connection.socket[how]();
        yield* context.expectExit('the connection is gone');
      },
    ),
  ),
];

/** Checks for somebody's robot. */
export const robotChecks = checks.map((each) => ({ ...each, timeoutMs: TIMEOUT_MS }));
