import type { Check, CheckContext } from '../../checking/check.js';
import { diagnosed, Skip, sleep, type Script } from '../../checking/script.js';
import { same } from '../../engines/compass.js';
import { ERRORS } from '../codec/messages.js';
import { CAUSES } from './causes.js';
import { demand, expectError, freshName, isError, NOTICE_MS, TestClient } from './client.js';
import { expectState, inWorld, launched, refusing, TestRobot, withRobot } from './robot.js';

const MAX_CROWD = 30;
const LAUNCHES = 4;

function nameTaken(
  id: string,
  what: string,
  spell: (name: string) => string,
  cause?: string,
): Check {
  const rule = `${what} gets "${ERRORS.nameTaken}"`;
  return withRobot(`launch/${id}`, rule, function* ({ name }, context) {
    const reply = yield* (yield* TestClient.connect(context)).launch(spell(name));
    // A full world may say that first.
    const isRefused = isError(reply, ERRORS.nameTaken, ERRORS.noSpace);
    demand(isRefused, `ERROR "${ERRORS.nameTaken}"`, reply, cause);
  });
}

function* commandTwo(first: TestRobot, context: CheckContext): Script {
  const { client } = first;
  const second = freshName(context);
  const reply = yield* client.launch(second);
  demand(!isError(reply) || isError(reply, ERRORS.noSpace), 'a second launch', reply);
  for (const [name, { state }] of [
    [first.name, first.launch],
    [second, launched(reply)],
  ] as const) {
    const view = yield* client.ask(name, 'look');
    if (client.isUnsupported(view)) throw new Skip('the server does not support look');
    const told = view.response.type === 'ok' && view.response.state;
    const isOwn =
      told && (!told.position || !state.position || same(told.position, state.position));
    demand(isOwn, `the state of ${name === second ? 'the second' : 'the first'} robot`, view);
  }
}

export const launchChecks: Check[] = [
  inWorld('launch/north', 'A robot is launched facing north', function* (context) {
    // A server that draws the direction is right one time in four.
    for (let robots = 0; robots < LAUNCHES; robots++) {
      const client = yield* TestClient.connect(context);
      const reply = yield* client.launch(freshName(context));
      if (robots > 0 && isError(reply)) return;
      expectState(launched(reply), { direction: 'NORTH' });
      client.connection.socket.close();
    }
  }),
  inWorld(
    'launch/kit',
    'A robot starts with the shields and shots that it asked for',
    function* (context) {
      const { launch } = yield* TestRobot.launch(context, { shields: 2, shots: 1 });
      expectState(launch, { shields: Math.min(2, launch.data.shields ?? 2), shots: 1 });
    },
  ),
  inWorld(
    'launch/shield-cap',
    'No robot has more shields than the world allows',
    function* (context) {
      const reply = yield* (yield* TestClient.connect(context)).launch(freshName(context), 1000);
      // To refuse such a robot keeps the rule too.
      if (isError(reply) && !isError(reply, ERRORS.noSpace)) return;
      const launch = launched(reply);
      const cap = launch.data.shields;
      if (cap === undefined) throw new Skip('the launch gave no most shields');
      demand((launch.state.shields ?? 0) <= cap, `at most ${cap} shields`, launch);
    },
  ),
  nameTaken('name-taken', 'A name that is taken', (name) => name),
  nameTaken(
    'name-case',
    'A taken name in another case',
    (name) => name.toUpperCase(),
    CAUSES.nameCase,
  ),
  inWorld('launch/odd-name', 'A name is any string', function* (context) {
    const robot = yield* TestRobot.launch(context, {}, undefined, `${freshName(context)} "é\\{,}"`);
    yield* robot.verify({ type: 'state' });
  }),
  {
    ...inWorld(
      'launch/own-cells',
      'Each robot gets a cell of its own, until there is no more space',
      function* (context) {
        const taken = new Set<string>();
        while (taken.size < MAX_CROWD) {
          const reply = yield* (yield* TestClient.connect(context)).launch(freshName(context));
          if (reply.response.type !== 'ok') return expectError(reply, ERRORS.noSpace);
          const cell = JSON.stringify(
            reply.response.state.position ?? reply.response.data.position,
          );
          demand(!taken.has(cell), 'a cell that no robot has', reply);
          taken.add(cell);
        }
      },
    ),
    disruptive: true,
  },
  withRobot(
    'connection/many-robots',
    'One connection may command many robots, each by its name',
    (first, context) => diagnosed(CAUSES.manyRobots, commandTwo(first, context)),
  ),
  withRobot(
    'connection/own-robots',
    'A robot obeys only the connection that launched it',
    function* ({ name }, context) {
      const other = yield* TestClient.connect(context);
      const reply = yield* diagnosed(CAUSES.ownRobots, other.ask(name, 'forward', [1]));
      demand(isError(reply), 'ERROR', reply, CAUSES.ownRobots);
    },
  ),
  withRobot(
    'connection/leaves',
    'A robot leaves the world with its connection',
    function* ({ client, name }, context) {
      client.connection.socket.close();
      yield* sleep(NOTICE_MS);
      const reply = yield* (yield* TestClient.connect(context)).launch(name);
      demand(
        reply.response.type === 'ok',
        'its name and its cell to be free again',
        reply,
        CAUSES.leaves,
      );
    },
  ),
  {
    id: 'supports/launch',
    rule: 'The command launch is supported',
    alone: true,
    run: (context) => TestRobot.launch(context),
  },
  ...['state', 'look', 'forward', 'back', 'turn', 'fire', 'repair', 'reload', 'mine'].map(
    (command) =>
      inWorld(`supports/${command}`, `The command ${command} is supported`, function* (context) {
        const { client, name } = yield* TestRobot.launch(context, {
          shots: command === 'mine' ? 0 : 3,
        });
        const values = { forward: [1], back: [1], turn: ['left'] }[command];
        const reply = yield* diagnosed(refusing(command), client.ask(name, command, values));
        demand(!client.isUnsupported(reply), `the reply to ${command}`, reply, CAUSES.missing);
      }),
  ),
];
