import type { ClientCheck, ClientContext } from '../../checking/client-check.js';
import { Skip, sleep, type Script } from '../../checking/script.js';
import { isAction, type Reply } from '../codec.js';
import { LANTERN } from '../rules/maze.js';
import type { Settings } from '../settings.js';
import { RULES, TestServer, type Quirks } from './server.js';

type Context = ClientContext<Settings>;
type Steps = (server: TestServer, context: Context) => Script;

/** The gate asks for this many steps, so every other check may count on them. */
const STEPS = 3;
/** Enough to see a second turn. */
const LONG_GAME = 8;
const PIECE_MS = 10;

const START_TURN: Reply = { type: 'startTurn' };
const END_TURN: Reply = { type: 'endOfTurn' };
const CHANGE: Reply = { type: 'change' };
const LOSE: Reply = { type: 'lose' };
const message = (text: string): Reply => ({ type: 'message', text });

const LANTERNS = ['G..G..G', '.LLLLL.', '.LLLLL.', 'GLLLLLG', '.LLLLL.', '.LLLLL.', 'G..G..E'];
const HINTS: Reply = {
  type: 'renderHint',
  hints: [
    { x: -1, y: 0, text: 'LOSE' },
    { x: 2, y: -1, text: 'a draught from the north' },
  ],
};

function check(
  id: string,
  rule: string,
  steps: Steps,
  quirks?: () => Quirks,
): ClientCheck<Settings> {
  return {
    id,
    rule,
    *run(context) {
      yield* steps(yield* TestServer.accept(context, quirks?.()), context);
    },
  };
}

/** A typed client may LOOK by itself, so its first few commands need not be all that was typed. */
function* playsOn(server: TestServer, { isTyped }: Context, when: string): Script {
  yield* server.play(STEPS, when);
  if (isTyped) yield* server.watch();
  server.expectNoCrash();
}

/** A plain game against a server with these quirks. */
function copes(
  id: string,
  rule: string,
  when: string,
  quirks: () => Quirks,
): ClientCheck<Settings> {
  function* steps(server: TestServer, context: Context): Script {
    yield* server.greet();
    yield* playsOn(server, context, when);
  }
  return check(id, rule, steps, quirks);
}

/** What was typed while the client had to wait may be gone, so only one that plays by itself must act. */
function* resumes(server: TestServer, { isTyped }: Context): Script {
  yield* server.say(START_TURN);
  if (isTyped) yield* server.watch();
  else yield* server.play(1, 'after STARTTURN');
  server.expectNoCrash();
}

function* underWay(server: TestServer): Script {
  yield* server.greet();
  yield* server.play(1, 'in its first turn');
}

function refusing(text: string): Quirks {
  let left = STEPS - 1;
  // An unknown message is written as it is, so FAIL can go without its space.
  return {
    refuse: ({ type }) =>
      type !== 'endTurn' && left-- > 0 ? { type: 'unknown', text } : undefined,
  };
}

/** Checks for somebody's client. */
export const playerChecks: ClientCheck<Settings>[] = [
  {
    ...check('play/plain', 'A client plays once it has the turn', function* (server, { isTyped }) {
      const hint = isTyped
        ? `The input must make the client send ${STEPS} commands besides HELLO`
        : 'If the client waits for typing, give it --input FILE';
      yield* server.greet();
      yield* server.play(
        STEPS,
        'in a plain game',
        `${hint}. If it knows only GOLD and SUCCESS, add --set dialect=later`,
      );
    }),
    gate: 'answers',
  },
  ...(
    [
      ['commands/form', 'form'],
      ['hello/once', 'hello'],
    ] as const
  ).map(([id, rule]) =>
    check(id, RULES[rule], function* (server) {
      yield* server.greet();
      yield* server.serveSteps(LONG_GAME);
      yield* server.watch();
      server.expectKept(rule);
    }),
  ),
  check('start/wait', RULES.early, function* (server, context) {
    yield* server.say(server.goal, message('Waiting for more players'));
    yield* server.watch();
    server.expectKept('early');
    yield* resumes(server, context);
  }),
  check('start/no-goal', 'A server need not send GOAL', function* (server, context) {
    yield* server.say(START_TURN);
    yield* playsOn(server, context, 'with no GOAL');
  }),
  check(
    'turn/wait',
    'A client that joins in another’s turn waits for its own',
    function* (server, context) {
      yield* server.say(server.goal, CHANGE);
      yield* server.watch();
      server.expectKept('turn');
      yield* resumes(server, context);
    },
  ),
  check(
    'turn/ended',
    'After ENDTURN, which may come unasked, a client waits for its next turn',
    function* (server, context) {
      yield* underWay(server);
      yield* server.say(END_TURN);
      yield* server.settle();
      yield* server.say(CHANGE, { type: 'hitMod', by: -1 });
      yield* server.watch();
      server.expectKept('turn');
      yield* resumes(server, context);
    },
  ),
  copes('framing/split', 'A message may arrive in parts', 'with messages in parts', () => ({
    *write(connection, messages) {
      for (const text of messages) {
        for (const part of [text.slice(0, 2), text.slice(2, -3), text.slice(-3)]) {
          yield* sleep(PIECE_MS);
          if (part) connection.send(part);
        }
      }
    },
  })),
  copes(
    'framing/merged',
    'Several messages may arrive in one read',
    'with merged messages',
    () => ({
      *write(connection, messages) {
        yield* sleep(PIECE_MS);
        if (messages.length > 0) connection.send(messages.join(''));
      },
    }),
  ),
  copes(
    'news/unasked',
    'MESSAGE, CHANGE and HITMOD may come at any time, even just before a response',
    'among other messages',
    () => {
      let by = -1;
      return {
        reply(replies, command) {
          const talk = message('Bob: WIN or LOSE, I say ENDTURN');
          // Not for LOOK, since a client may well answer CHANGE with another.
          return isAction(command)
            ? [talk, { type: 'hitMod', by: (by = -by) }, CHANGE, ...replies]
            : [talk, ...replies];
        },
      };
    },
  ),
  {
    ...copes('look/hints', 'RENDERHINT and its lines may follow a view', 'with hints', () => ({
      reply: (replies, { type }) => (type === 'look' ? [...replies.slice(0, 1), HINTS] : replies),
    })),
    needs: ['framing/merged'],
  },
  {
    ...check(
      'look/lantern',
      'With a lantern a view has more rows',
      function* (server, context) {
        yield* server.greet();
        const hasLantern = (): boolean => server.player.gear.includes(LANTERN);
        for (let steps = 0; steps < LONG_GAME && !hasLantern(); steps++) {
          if (!(yield* server.serveSteps(1))) break;
        }
        if (!hasLantern())
          throw new Skip('the client picked up no lantern, though it stood on one');
        yield* context.isTyped ? server.watch() : server.play(STEPS, 'with a lantern');
        server.expectNoCrash();
      },
      () => ({ rows: LANTERNS }),
    ),
    needs: ['commands/form'],
  },
  copes('fail/comment', 'Any action may get FAIL', 'despite FAIL', () =>
    refusing('FAIL The floor is slippery'),
  ),
  {
    ...copes('fail/bare', 'FAIL need not have a comment', 'despite a bare FAIL', () =>
      refusing('FAIL'),
    ),
    needs: ['fail/comment'],
  },
  check('end/lose', RULES.lost, function* (server) {
    yield* underWay(server);
    yield* server.say(END_TURN);
    yield* server.settle();
    yield* server.say(CHANGE, LOSE);
    yield* server.settle();
    yield* server.say(message('Bob has escaped'), LOSE);
    yield* server.watch();
    server.expectKept('lost');
    yield* server.expectEnd();
  }),
  check('end/win', 'A client takes WIN, and ends once the server has closed', function* (server) {
    yield* underWay(server);
    yield* server.say({ type: 'treasureMod', by: 6 }, { type: 'win' });
    yield* server.settle();
    yield* server.expectEnd();
  }),
  check(
    'end/full',
    'A client ends when it gets LOSE and a close in place of a game',
    function* (server) {
      yield* server.say(message('The labyrinth is full'), LOSE);
      yield* server.expectEnd();
    },
  ),
  ...(['close', 'reset'] as const).map((how) =>
    check(
      `disconnect/${how}`,
      `A client ends when the server ${how}s the connection inside a message`,
      function* (server) {
        yield* underWay(server);
        server.connection.send('MESS');
        yield* sleep(PIECE_MS);
        yield* server.expectEnd(how);
      },
    ),
  ),
];
