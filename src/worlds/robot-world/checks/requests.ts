import type { Check, CheckContext } from '../../checking/check.js';
import { sleep, type Script } from '../../checking/script.js';
import type { TestConnection } from '../../checking/sockets.js';
import { ERRORS } from '../codec/messages.js';
import { demand, expectError, freshName, requestLine, TestClient } from './client.js';
import { inWorld, launched, NOTICE_MS, TestRobot, withRobot } from './robot.js';

const GAP_MS = 20;

const NOT_REQUESTS = {
  text: 'launch me\n',
  'broken-json': '{"robot":"HAL","command":\n',
  array: '["HAL","look",[]]\n',
  'no-command': '{"robot":"HAL","arguments":[]}\n',
  'wrong-types': requestLine(7, { look: true }),
  binary: '\x00\xff\xfe\x1b\x80\n',
};

const BAD_ARGUMENTS: Readonly<Record<string, readonly [string, unknown]>> = {
  'launch-none': ['launch', []],
  'launch-words': ['launch', ['tank', 'many', 'few']],
  'forward-none': ['forward', []],
  'forward-word': ['forward', ['far']],
  'turn-none': ['turn', []],
  'turn-up': ['turn', ['up']],
};

/** The connection still answers. An unknown command needs no robot, and changes nothing. */
function* stillAnswers(context: CheckContext, client: TestClient): Script {
  expectError(yield* client.ask(freshName(context), 'dance'));
}

/** Sends a look in some way, and expects its reply. */
function framing(
  id: string,
  rule: string,
  send: (connection: TestConnection, line: string, name: string) => Script | void,
  replies = 1,
): Check {
  return withRobot(`framing/${id}`, rule, function* ({ client, name }) {
    yield* client.drain(GAP_MS);
    yield* send(client.connection, requestLine(name, 'look'), name) ?? [];
    for (let n = 0; n < replies; n++) {
      const reply = yield* client.read();
      const { response } = reply;
      demand(response.type === 'ok' && response.data.objects, 'the reply to a look', reply);
    }
  });
}

export const requestChecks: Check[] = [
  {
    id: 'request/answers',
    rule: 'A request is answered with a JSON object on one line',
    gate: 'answers',
    *run(context) {
      yield* (yield* TestClient.connect(context)).launch(freshName(context));
    },
  },
  {
    id: 'parallel/two',
    rule: 'A second client is served while the first is still connected',
    gate: 'parallel',
    *run(context) {
      const clients = [yield* TestClient.connect(context), yield* TestClient.connect(context)];
      for (const client of clients.reverse()) yield* client.ask(freshName(context), 'dance');
    },
  },
  withRobot(
    'request/one-reply',
    'Each request gets one reply, and no more',
    function* ({ client, name }) {
      for (const command of ['look', 'state', 'dance']) {
        yield* client.connection.expectSilence(NOTICE_MS / 3);
        yield* client.ask(name, command);
      }
      yield* client.connection.expectSilence(NOTICE_MS / 3);
    },
  ),
  withRobot(
    'request/unsupported',
    `An unknown command gets "${ERRORS.unsupported}"`,
    function* ({ client, name }) {
      expectError(yield* client.ask(name, 'dance'), ERRORS.unsupported);
    },
  ),
  {
    id: 'request/no-robot',
    rule: 'A command for a robot that was never launched gets an ERROR',
    *run(context) {
      expectError(yield* (yield* TestClient.connect(context)).ask(freshName(context), 'state'));
    },
  },
  ...Object.entries(NOT_REQUESTS).map(([id, line]): Check => ({
    id: `invalid/${id}`,
    rule: 'A line that is no request gets an ERROR, and the connection stays open',
    *run(context) {
      const client = yield* TestClient.connect(context);
      expectError(yield* client.say(line));
      yield* stillAnswers(context, client);
    },
  })),
  ...Object.entries(BAD_ARGUMENTS).map(([id, [command, values]]) =>
    inWorld(
      `arguments/${id}`,
      `Missing or wrong arguments get "${ERRORS.arguments}"`,
      function* (context) {
        const robot = command === 'launch' ? undefined : yield* TestRobot.launch(context);
        // Skips the check if the command is not supported at all.
        if (robot && command === 'turn') yield* robot.give({ type: 'turn', side: 'left' });

        const client = robot?.client ?? (yield* TestClient.connect(context));
        expectError(
          yield* client.ask(robot?.name ?? freshName(context), command, values),
          ERRORS.arguments,
        );
      },
    ),
  ),
  inWorld(
    'arguments/numbers-as-strings',
    'Numbers may be sent as strings, as the course’s tests send them',
    function* (context) {
      const client = yield* TestClient.connect(context);
      launched(yield* client.launch(freshName(context), '3', '3'));
    },
  ),
  framing('trickled', 'A request may arrive a few bytes at a time', (connection, line) =>
    connection.trickle(line, GAP_MS, 7),
  ),
  framing(
    'merged',
    'Several requests may arrive in one read',
    (connection, line) => connection.send(line.repeat(3)),
    3,
  ),
  framing(
    'merged-and-split',
    'A read may hold the end of one request and the start of the next',
    (connection, line) => connection.trickle(line.repeat(2), GAP_MS, line.length - 9),
    2,
  ),
  framing('crlf', 'A line may end with CRLF', (connection, line) =>
    connection.send(line.replace('\n', '\r\n')),
  ),
  framing(
    'any-order',
    'A request may have its keys in any order, and spaces between them',
    (connection, _, name) =>
      connection.send(` { "arguments" : [ ] ,\t"command" : "look" , "robot" : "${name}" } \n`),
  ),
  ...(['close', 'reset'] as const).map((how): Check => ({
    id: `disconnect/${how}`,
    rule: `A ${how} in the middle of a request leaves the server serving others`,
    *run(context) {
      const { connection } = yield* TestClient.connect(context);
      connection.send('{"robot":"HAL","comm');
      yield* sleep(GAP_MS);
      connection.socket[how]();
      yield* sleep(GAP_MS);
      yield* stillAnswers(context, yield* TestClient.connect(context));
    },
  })),
  {
    id: 'parallel/ten',
    rule: 'Ten clients at once are each answered',
    run: (context) =>
      context.together(
        Array.from({ length: 10 }, function* () {
          yield* stillAnswers(context, yield* TestClient.connect(context));
        }),
      ),
  },
];
