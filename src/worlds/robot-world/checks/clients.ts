import { quoted } from '../../../actors/printable.js';
import type { ClientCheck } from '../../checking/client-check.js';
import { insist, Mismatch, Skip, sleep, until, type Script } from '../../checking/script.js';
import { isFields, isList, parseFields } from '../codec/json.js';
import { ERRORS, nameKey, refusal, type Refusal } from '../codec/messages.js';
import { readRequest } from '../invariants/requests.js';
import type { Settings } from '../settings/index.js';
import {
  COMPARED,
  expectNoCrash,
  expectUndisturbed,
  failureOf,
  HOLD_MS,
  PLAINLY,
} from './conduct.js';
import { lineFor, TestServer, type Heard } from './server.js';

const GAP_MS = 20;
/** A session with a client that never stops ends after this many requests, or this long. */
const SESSION = { requests: 60, ms: 6000 };
/** How long a client may take to type its first request, and to end once the connection is gone. */
const PATIENCE_MS = 15_000;
/** The commands that a program may send for a robot after it was told that there is none. */
const MAX_FUTILE = 3;
const NOTICE = 'notice/state';

/** Nothing in it kills, and no job is long. */
const scenario = {
  settings: {
    obstacles: [
      [4, 0],
      [0, -4],
    ],
    pits: 0,
    repairTime: '1s',
    reloadTime: '1s',
    mineTime: '1s',
  },
};

function check(
  id: string,
  rule: string,
  script: (server: TestServer) => Script,
  needs: readonly string[] = [],
): ClientCheck<Settings> {
  return {
    id,
    rule,
    needs,
    scenario,
    *run(context) {
      const server = yield* TestServer.accept(context);
      // A typed client may ask some questions before it sends anything.
      yield* server.connection.stirs(PATIENCE_MS);
      yield* script(server);
    },
  };
}

const shown = ({ bytes }: Heard): string => quoted(bytes.toString('latin1').trim(), 200);
const tooFew = (what: string): Skip => new Skip(`the client sent no ${what}`);

/** A plain session, in which each request is judged as it comes. */
function* judgeEach(
  server: TestServer,
  judge?: (request: Heard, server: TestServer) => Script<unknown> | void,
): Script {
  const { clock } = server.context.host;
  const endMs = clock.now() + SESSION.ms;
  while (server.heard.length < SESSION.requests && clock.now() < endMs) {
    const request = yield* server.hear();
    if (!request) return;
    yield* judge?.(request, server) ?? [];
    yield* server.answer(request);
  }
}

const ofRequests = (id: string, rule: string, judge: Parameters<typeof judgeEach>[1]) =>
  check(`request/${id}`, rule, (server) => judgeEach(server, judge));

/** Learns what the client does with a server that is plain, but takes its time. */
function* learn(server: TestServer): Script {
  const { connection, context, heard } = server;
  let waits = true;
  yield* server.serve(COMPARED, function* (reply) {
    if (yield* until(() => server.isAhead, HOLD_MS)) waits = false;
    connection.send(reply);
  });
  const [first] = heard;
  const hint =
    context.isTyped || connection.unread.length > 0
      ? undefined
      : 'If the client waits for typing, give it --input FILE';
  if (!first) {
    const got = server.isAhead
      ? quoted(connection.unread)
      : connection.isOpen
        ? 'nothing'
        : 'a close';
    throw new Mismatch('a request', got, hint);
  }
  insist(
    heard.some(({ bytes }) => parseFields(bytes)),
    'a JSON object',
    shown(first),
  );
  heard.forEach((_, n) => context.learned.add(PLAINLY.sends(n + 1)));
  if (waits) context.learned.add(PLAINLY.waits);
  if (yield* failureOf(server)) context.learned.add(PLAINLY.fails);
}

/** A check in which every reply is written in another way. */
function rewriting(
  id: string,
  rule: string,
  what: string,
  rewrite: (reply: string, request: Heard) => string,
  needs?: string[],
) {
  return check(
    id,
    rule,
    function* (server) {
      let isTried = false;
      yield* server.serve(COMPARED, (reply, request) => {
        const rewritten = rewrite(reply, request);
        isTried ||= rewritten !== reply;
        server.connection.send(rewritten);
      });
      if (!isTried) throw tooFew(`request that is answered with ${what}`);
      yield* expectUndisturbed(server, what);
    },
    needs,
  );
}

function reversed(value: unknown): unknown {
  if (isList(value)) return value.map(reversed);
  if (!isFields(value)) return value;
  const entries = Object.entries(value).map(([key, part]) => [key, reversed(part)] as const);
  return Object.fromEntries(entries.reverse());
}

const bare = (line: string): string =>
  `${JSON.stringify({ state: parseFields(Buffer.from(line))?.state })}\n`;

/** Serves up to a command whose reply cannot be taken for a state message. */
function* commandAfterLaunch(server: TestServer): Script<Heard> {
  const request = yield* server.serveUntil(
    COMPARED,
    (command) => command !== 'state' && command !== 'launch',
  );
  if (!request) throw tooFew('command but launch and state');
  return request;
}

/** A client that takes a state message for a reply is one reply behind from then on. */
function* noticeBeforeReply(server: TestServer, write: (notice: string) => string): Script {
  const { connection, context, heard } = server;
  const open = yield* commandAfterLaunch(server);
  connection.send(write(yield* server.hit()));
  yield* sleep(HOLD_MS);
  yield* server.answer(open);
  // What it sent when it was hit is its own affair.
  const reaction = server.isAhead && (yield* server.hear());
  if (reaction) yield* server.answer(reaction);
  const held: boolean[] = [];
  yield* server.serve(COMPARED, function* (reply) {
    if (context.learned.has(PLAINLY.sends(heard.length + 1)))
      held.push(yield* until(() => server.isAhead, HOLD_MS));
    connection.send(reply);
  });
  yield* expectUndisturbed(server, 'a state message that it did not ask for');
  if (context.learned.has(PLAINLY.waits) && held.length > 0 && held.every(Boolean)) {
    const cause =
      'It took the state message for a reply, and now reads each reply one request late';
    throw new Mismatch('a client that still waits for each reply', 'requests ahead of them', cause);
  }
}

/** A person may type what they like, but a program must take note that it has no robot. */
function* expectNoFutileCommands(server: TestServer, occasion: string): Script {
  const { connection, context, heard } = server;
  const last = heard.length + 2 * COMPARED;
  for (let futile = 0; heard.length < last;) {
    // What was already on its way does not count.
    const isInformed = !server.isAhead;
    const request = yield* server.hear();
    if (!request) break;
    const reply = yield* server.replyTo(request);
    if (reply.includes(ERRORS.noRobot) && isInformed && !context.isTyped) futile++;
    if (futile > MAX_FUTILE) {
      const cause = `It goes on commanding a robot after ${occasion}`;
      throw new Mismatch('a new launch, or an end', shown(request), cause);
    }
    connection.send(reply);
  }
  yield* expectNoCrash(server, occasion);
}

function refusedLaunch(id: string, reason: Refusal): ClientCheck<Settings> {
  const rule = `After "${ERRORS[reason]}" a client launches again or ends`;
  return check(
    `launch/${id}`,
    rule,
    function* (server) {
      for (let request; server.heard.length < COMPARED && (request = yield* server.hear());) {
        if (request.json.command === 'launch') {
          server.connection.send(lineFor(refusal(reason)));
          return yield* expectNoFutileCommands(server, 'a launch that was refused');
        }
        yield* server.answer(request);
      }
      throw tooFew('launch');
    },
    ['request/robot'],
  );
}

/** Checks for somebody's client, which may act by itself or on what is typed. */
export const clientChecks: ClientCheck<Settings>[] = [
  { ...check('request/json', 'A client sends requests as JSON objects', learn), gate: 'answers' },
  ofRequests(
    'line',
    'A request is one line, which ends with a newline',
    function* (request, server) {
      const { connection } = server;
      const isEnded = (): boolean =>
        /^[ \t\r]*\n/.test(connection.unread.toString('latin1', 0, 80));
      if (!parseFields(request.bytes)) return;
      yield* until(() => isEnded() || server.isAhead || !connection.isOpen, HOLD_MS);
      const isOneLine = !request.bytes.toString().trim().includes('\n');
      insist(isOneLine && isEnded(), 'one line, and a newline after it', shown(request));
    },
  ),
  ofRequests(
    'fields',
    'A request has the strings "robot" and "command", and an array of "arguments"',
    (request) => {
      const { robot, command, arguments: values } = request.json;
      const isSound = typeof robot === 'string' && typeof command === 'string' && isList(values);
      insist(isSound, 'a JSON object with all three', shown(request));
    },
  ),
  ofRequests('command', 'A command is one of the ten, in lower case', (request) => {
    const { faults } = readRequest(request.bytes, false);
    insist(!faults.includes('unsupported'), 'a command of the protocol', shown(request));
  }),
  ofRequests('arguments', 'A command has its own arguments, or else an empty array', (request) => {
    const { faults, doubts } = readRequest(request.bytes, false);
    const isWrong = isList(request.json.arguments) && [...faults, ...doubts].includes('arguments');
    insist(!isWrong, 'the arguments of its command', shown(request));
  }),
  ofRequests('numbers', 'Steps, shields and shots are JSON numbers, not strings', (request) => {
    const { command, arguments: values } = request.json;
    const counts = isList(values) ? values.slice(command === 'launch' ? 1 : 0) : [];
    const isQuoted = counts.some((value) => typeof value === 'string' && /^-?\d+$/.test(value));
    insist(!isQuoted, 'numbers without quotes', shown(request));
  }),
  ofRequests(
    'robot',
    'A command names a robot that the client has launched',
    (request, { heard }) => {
      const { command, robot } = readRequest(request.bytes, false);
      const isLaunched = heard.some(
        ({ json }) =>
          /^launch$/i.test(String(json.command)) && nameKey(String(json.robot)) === nameKey(robot),
      );
      insist(!command || isLaunched, 'a launch under that name first', shown(request));
    },
  ),
  check(
    'session/plain',
    'A client takes the replies of the spec without an error',
    function* (server) {
      yield* judgeEach(server);
      const failure = yield* failureOf(server);
      const hint = server.context.isTyped
        ? 'It cannot take the last reply, or else the end of its input. If it has a command to quit, end the input with it'
        : undefined;
      if (failure)
        throw new Mismatch('a client that runs on, or ends with the status 0', failure, hint);
    },
    ['request/fields', 'request/command', 'request/robot'],
  ),
  check('framing/split', 'A reply may arrive in parts, with its newline last', function* (server) {
    const { connection } = server;
    yield* server.serve(COMPARED, function* (reply) {
      yield* connection.trickle(reply.slice(0, -1), GAP_MS, Math.ceil(reply.length / 3));
      yield* sleep(GAP_MS);
      connection.send('\n');
    });
    yield* expectUndisturbed(server, 'a reply in parts');
  }),
  check(
    'framing/merged',
    'A state message and a reply may arrive in one read',
    function* (server) {
      const open = yield* commandAfterLaunch(server);
      const notice = yield* server.hit();
      yield* server.answer(open, (reply) => server.connection.send(notice + reply));
      yield* server.serve(COMPARED);
      yield* expectUndisturbed(server, 'two messages in one read');
    },
    [NOTICE],
  ),
  rewriting(
    'reply/any-order',
    'A reply may have its keys in any order, spaces between them, and CRLF at its end',
    'a reply in another layout',
    (reply) =>
      `${JSON.stringify(reversed(parseFields(Buffer.from(reply))), undefined, 1).replace(/\n */g, ' ')}\r\n`,
  ),
  rewriting(
    'reply/bare-state',
    'The reply to state may hold nothing but "state", as the spec draws it',
    'a bare state',
    (reply, { json }) =>
      json.command === 'state' && reply.includes('"state"') ? bare(reply) : reply,
  ),
  rewriting(
    'reply/other-objects',
    'A look may show types of objects that the spec does not list',
    'an object of another type',
    (reply) => reply.replaceAll('"OBSTACLE"', '"TREE"'),
  ),
  check('reply/error', 'Any command may get an ERROR, which has no state', function* (server) {
    yield* commandAfterLaunch(server);
    server.connection.send(lineFor(refusal('unsupported')));
    yield* server.serve(COMPARED);
    yield* expectNoCrash(server, 'an ERROR');
    // It may give up, but not hang.
    if (server.connection.isOpen) yield* expectUndisturbed(server, 'an ERROR');
  }),
  check(
    NOTICE,
    'The state that tells of a hit may come before the reply to another command',
    (server) => noticeBeforeReply(server, (notice) => notice),
  ),
  check(
    'notice/bare',
    'The message that tells of a hit may hold nothing but "state"',
    (server) => noticeBeforeReply(server, bare),
    [NOTICE, 'reply/bare-state'],
  ),
  check(
    'notice/dead',
    'A client stops commanding a robot that is dead',
    function* (server) {
      const open = yield* commandAfterLaunch(server);
      server.connection.send(yield* server.hit(true));
      yield* sleep(GAP_MS);
      yield* server.answer(open);
      yield* expectNoFutileCommands(server, 'its death');
    },
    [NOTICE, 'reply/error', 'request/robot'],
  ),
  refusedLaunch('name-taken', 'nameTaken'),
  refusedLaunch('no-space', 'noSpace'),
  ...(['close', 'reset'] as const).map((how) =>
    check(
      `disconnect/${how}`,
      `A client ends, or connects again, after a ${how} in place of a reply`,
      function* (server) {
        const { connection, context } = server;
        yield* server.serve(1);
        if (!(yield* server.hear())) throw tooFew('second request');
        connection.socket[how]();
        const dials = (): number =>
          context.journal.filter((entry) => entry.type === 'open' && entry.dialled).length;
        const isOver = yield* until(() => context.exit !== undefined || dials() > 1, PATIENCE_MS);
        yield* expectNoCrash(server, 'the loss of its connection');
        insist(
          isOver,
          'a client that ends once its connection is gone',
          `one still running after ${PATIENCE_MS} ms`,
        );
      },
    ),
  ),
];
