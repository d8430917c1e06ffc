import { quoted } from '../../../actors/printable.js';
import type { Check, CheckContext } from '../../checking/check.js';
import { diagnosed, Mismatch, Skip, sleep, until, type Script } from '../../checking/script.js';
import { PATIENCE_MS, type TestConnection } from '../../checking/sockets.js';
import { LINE } from '../codec/index.js';
import { ERRORS } from '../codec/messages.js';
import { CAUSES } from './causes.js';
import {
  answersTwice,
  demand,
  expectError,
  freshName,
  isError,
  lacksWith,
  NOTICE_MS,
  requestLine,
  TestClient,
  type Reply,
} from './client.js';
import { inWorld, launched, TestRobot, withRobot } from './robot.js';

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
  'launch-null': ['launch', ['tank', null, null]],
  'forward-none': ['forward', []],
  'forward-word': ['forward', ['far']],
  'turn-none': ['turn', []],
  'turn-up': ['turn', ['up']],
};

/** One of each kind, with those last that may end the robot. */
const COMMANDS: readonly (readonly [string, unknown[]])[] = [
  ['launch', ['tank', 3, 3]],
  ['dance', []],
  ['look', []],
  ['state', []],
  ['turn', ['left']],
  ['fire', []],
  ['forward', [1]],
  ['back', [1]],
];

/** Learns which commands get a second line, and the words for one that is unknown. */
function* oneReplyEach(context: CheckContext): Script {
  const name = freshName(context);
  const client = yield* TestClient.connect(context);
  let second: Mismatch | undefined;
  for (const [command, values] of COMMANDS) {
    client.connection.send(requestLine(name, command, values));
    // What gets no reply at all is for other checks.
    if (!(yield* until(() => LINE(client.connection.unread) !== undefined, PATIENCE_MS))) {
      if (command === 'launch') throw new Skip('a launch got no reply');
      break;
    }
    const { response } = yield* client.read();
    if (command === 'dance' && response.type === 'error')
      context.learned.add(lacksWith(response.message));
    if (response.type === 'ok' && /Mine|Fell/.test(response.data.message ?? '')) break;
    const extra = yield* client.connection.tryRead(LINE, NOTICE_MS / 3);
    if (!extra) continue;
    if (/"Mine"/.test(extra.toString())) break;
    yield* client.drain();
    context.learned.add(answersTwice(command));
    second ??= new Mismatch(`one reply to ${command}`, `a second: ${quoted(extra, 400)}`);
  }
  if (second) throw second;
}

function* expectRefusal(asking: Script<Reply>): Script {
  expectError(yield* asking);
}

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
  function* exchange({ client, name }: TestRobot): Script {
    yield* send(client.connection, requestLine(name, 'look'), name) ?? [];
    for (let n = 0; n < replies; n++) {
      const reply = yield* client.read();
      demand(reply.response.type === 'ok', 'the reply to a look', reply);
    }
  }
  return withRobot(`framing/${id}`, rule, function* (robot) {
    yield* robot.give({ type: 'look' });
    const isSplit = id !== 'crlf' && id !== 'any-order';
    yield* diagnosed(
      isSplit ? CAUSES.framing : `It does not allow for this: ${rule}`,
      exchange(robot),
    );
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
      for (let clients = 0; clients < 2; clients++)
        yield* (yield* TestClient.connect(context)).launch(freshName(context));
    },
  },
  {
    id: 'request/one-reply',
    rule: 'Each request gets one reply, and no more',
    gate: 'learns',
    run: oneReplyEach,
  },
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
      const client = yield* TestClient.connect(context);
      const cause = 'It does not test whether a robot exists before it commands it';
      yield* diagnosed(cause, expectRefusal(client.ask(freshName(context), 'state')));
    },
  },
  ...Object.entries(NOT_REQUESTS).map(([id, line]): Check => ({
    id: `invalid/${id}`,
    rule: 'A line that is no request gets an ERROR, and the connection stays open',
    *run(context) {
      const client = yield* TestClient.connect(context);
      yield* diagnosed(CAUSES.invalid, expectRefusal(client.say(line)));
      yield* diagnosed(CAUSES.invalid, stillAnswers(context, client));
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
        const name = robot?.name ?? freshName(context);
        const reply = yield* diagnosed(CAUSES.arguments, client.ask(name, command, values));
        const expected = `ERROR "${ERRORS.arguments}"`;
        demand(isError(reply, ERRORS.arguments), expected, reply, CAUSES.arguments);
      },
    ),
  ),
  inWorld(
    'arguments/numbers-as-strings',
    'Numbers that are sent as strings, as the course’s tests send them, are read or refused',
    function* (context) {
      const client = yield* TestClient.connect(context);
      const reply = yield* diagnosed(CAUSES.arguments, client.launch(freshName(context), '3', '3'));
      // The spec asks for integers, so a server may insist on them.
      if (!isError(reply, ERRORS.arguments)) launched(reply);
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
    disruptive: true,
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
    id: 'parallel/silent',
    rule: 'A client that has said nothing yet holds up no other',
    disruptive: true,
    *run(context) {
      yield* TestClient.connect(context);
      const client = yield* TestClient.connect(context);
      const cause = 'It waits for a client’s first request before it accepts the next client';
      yield* diagnosed(cause, client.launch(freshName(context)));
    },
  },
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
