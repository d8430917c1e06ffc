import { sleep, type Check, type Script } from '../../checking/check.js';
import type { CheckContext } from '../../checking/context.js';
import { ERRORS } from '../messages.js';
import { Client, demand, expectError, freshName, requestLine } from './client.js';
import { NOTICE_MS, Rover, inWorld, launched } from './rover.js';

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
function* stillAnswers(context: CheckContext, client: Client): Script {
  expectError(yield* client.ask(freshName(context), 'dance'));
}

/** Sends a look in some way, and expects its reply. */
const framing = (
  id: string,
  rule: string,
  send: (rover: Rover, line: string) => Script | void,
  replies = 1,
): Check =>
  inWorld(`framing/${id}`, rule, function* (context) {
    const rover = yield* Rover.launch(context);
    yield* rover.client.drain(GAP_MS);
    yield* send(rover, requestLine(rover.name, 'look')) ?? [];
    for (let n = 0; n < replies; n++) {
      const reply = yield* rover.client.read();
      demand(
        reply.response.type === 'ok' && reply.response.data.objects,
        'the reply to a look',
        reply,
      );
    }
  });

export const requestChecks: Check[] = [
  {
    id: 'request/answers',
    rule: 'A request is answered with a JSON object on one line',
    gate: 'answers',
    *run(context) {
      yield* (yield* Client.connect(context)).ask(freshName(context), 'launch', ['tank', 3, 3]);
    },
  },
  {
    id: 'parallel/two',
    rule: 'A second client is served while the first is still connected',
    gate: 'parallel',
    *run(context) {
      const clients = [yield* Client.connect(context), yield* Client.connect(context)];
      for (const client of clients.reverse()) yield* client.ask(freshName(context), 'dance');
    },
  },
  inWorld('request/one-reply', 'Each request gets one reply, and no more', function* (context) {
    const { client, name } = yield* Rover.launch(context);
    for (const command of ['look', 'state', 'dance']) {
      yield* client.talk.expectSilence(NOTICE_MS / 3);
      yield* client.ask(name, command);
    }
    yield* client.talk.expectSilence(NOTICE_MS / 3);
  }),
  inWorld(
    'request/unsupported',
    `An unknown command gets "${ERRORS.unsupported}"`,
    function* (context) {
      const { client, name } = yield* Rover.launch(context);
      expectError(yield* client.ask(name, 'dance'), ERRORS.unsupported);
    },
  ),
  {
    id: 'request/no-robot',
    rule: 'A command for a robot that was never launched gets an ERROR',
    *run(context) {
      expectError(yield* (yield* Client.connect(context)).ask(freshName(context), 'state'));
    },
  },
  ...Object.entries(NOT_REQUESTS).map(([id, line]): Check => ({
    id: `invalid/${id}`,
    rule: 'A line that is no request gets an ERROR, and the connection stays open',
    *run(context) {
      const client = yield* Client.connect(context);
      expectError(yield* client.say(line));
      yield* stillAnswers(context, client);
    },
  })),
  ...Object.entries(BAD_ARGUMENTS).map(([id, [command, values]]) =>
    inWorld(
      `arguments/${id}`,
      `Missing or wrong arguments get "${ERRORS.arguments}"`,
      function* (context) {
        const rover = command === 'launch' ? undefined : yield* Rover.launch(context);
        // Skips the check if the command is not supported at all.
        if (rover && command === 'turn') yield* rover.give({ type: 'turn', side: 'left' });

        const client = rover?.client ?? (yield* Client.connect(context));
        expectError(
          yield* client.ask(rover?.name ?? freshName(context), command, values),
          ERRORS.arguments,
        );
      },
    ),
  ),
  inWorld(
    'arguments/numbers-as-strings',
    'Numbers may be sent as strings, as the course’s tests send them',
    function* (context) {
      const client = yield* Client.connect(context);
      launched(yield* client.ask(freshName(context), 'launch', ['tank', '3', '3']));
    },
  ),
  framing('trickled', 'A request may arrive a few bytes at a time', ({ client }, line) =>
    client.talk.trickle(line, GAP_MS, 7),
  ),
  framing(
    'merged',
    'Several requests may arrive in one read',
    ({ client }, line) => client.talk.send(line.repeat(3)),
    3,
  ),
  framing(
    'merged-and-split',
    'A read may hold the end of one request and the start of the next',
    ({ client }, line) => client.talk.trickle(line.repeat(2), GAP_MS, line.length - 9),
    2,
  ),
  framing('crlf', 'A line may end with CRLF', ({ client }, line) =>
    client.talk.send(line.replace('\n', '\r\n')),
  ),
  framing(
    'any-order',
    'A request may have its keys in any order, and spaces between them',
    ({ client, name }) =>
      client.talk.send(` { "arguments" : [ ] ,\t"command" : "look" , "robot" : "${name}" } \n`),
  ),
  ...(['close', 'reset'] as const).map((how): Check => ({
    id: `disconnect/${how}`,
    rule: `A ${how} in the middle of a request leaves the server serving others`,
    *run(context) {
      const { talk } = yield* Client.connect(context);
      talk.send('{"robot":"HAL","comm');
      yield* sleep(GAP_MS);
      talk.socket[how]();
      yield* sleep(GAP_MS);
      yield* stillAnswers(context, yield* Client.connect(context));
    },
  })),
  {
    id: 'parallel/ten',
    rule: 'Ten clients at once are each answered',
    run: (context) =>
      context.together(
        Array.from({ length: 10 }, function* () {
          yield* stillAnswers(context, yield* Client.connect(context));
        }),
      ),
  },
];
