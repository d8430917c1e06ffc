import type { Check } from '../../checking/check.js';
import { Skip, sleep } from '../../checking/script.js';
import { HEADINGS, same } from '../../engines/compass.js';
import { isFields, isList, type Fields } from '../codec/json.js';
import { ERRORS, STATUSES } from '../codec/messages.js';
import { demand, expectError, freshName, isError, TestClient, type Reply } from './client.js';
import { expectState, inWorld, NOTICE_MS, TestRobot, withRobot } from './robot.js';

const MAX_CROWD = 30;

const isPair = (value: unknown): boolean =>
  isList(value) && value.length === 2 && value.every(Number.isInteger);
const oneOf = (words: readonly string[]) => (value: unknown) =>
  words.some((word) => word === value);

/** Here alone a reply is read to the letter of the spec. */
function expectFields(
  reply: Reply,
  key: string,
  shape: Record<string, [string, (value: unknown) => boolean]>,
): void {
  const part = reply.json[key];
  const fields: Fields = isFields(part) ? part : {};
  const { result, data } = reply.json;
  demand(result === 'OK' && isFields(data), '"result": "OK", and "data"', reply);
  for (const [field, [what, fits]] of Object.entries(shape)) {
    demand(fits(fields[field]), `${key}.${field} to be ${what}`, reply);
  }
}

const PAIR: [string, typeof isPair] = ['an array [x, y]', isPair];
const INTEGER: typeof PAIR = ['an integer', Number.isInteger];

function nameTaken(id: string, what: string, spell: (name: string) => string): Check {
  const rule = `${what} gets "${ERRORS.nameTaken}"`;
  return withRobot(`launch/${id}`, rule, function* ({ name }, context) {
    const other = yield* TestClient.connect(context);
    // A full world may say that first.
    expectError(yield* other.launch(spell(name)), ERRORS.nameTaken, ERRORS.noSpace);
  });
}

export const launchChecks: Check[] = [
  withRobot(
    'launch/data',
    'A launch tells the position, visibility, three times and most shields',
    ({ launch }) => {
      expectFields(launch, 'data', {
        position: PAIR,
        visibility: INTEGER,
        reload: INTEGER,
        repair: INTEGER,
        mine: INTEGER,
        shields: INTEGER,
      });
      const [inData, inState] = [launch.data.position, launch.state.position];
      demand(inData && inState && same(inData, inState), 'one position in data and state', launch);
    },
  ),
  withRobot(
    'state/fields',
    'A state has a position, direction, shields, shots and status',
    function* (robot) {
      expectFields(yield* robot.give({ type: 'state' }), 'state', {
        position: PAIR,
        direction: [HEADINGS.join(', '), oneOf(HEADINGS)],
        shields: INTEGER,
        shots: INTEGER,
        status: [STATUSES.join(', '), oneOf(STATUSES)],
      });
    },
  ),
  withRobot('launch/north', 'A robot is launched facing north', ({ launch }) =>
    expectState(launch, { direction: 'NORTH' }),
  ),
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
      const { launch } = yield* TestRobot.launch(context, { shields: 1000 });
      const cap = launch.data.shields;
      if (cap === undefined) throw new Skip('the launch gave no most shields');
      demand((launch.state.shields ?? 0) <= cap, `at most ${cap} shields`, launch);
    },
  ),
  nameTaken('name-taken', 'A name that is taken', (name) => name),
  nameTaken('name-case', 'A taken name in another case', (name) => name.toUpperCase()),
  inWorld('launch/odd-name', 'A name is any string', function* (context) {
    const robot = yield* TestRobot.launch(context, {}, undefined, `${freshName(context)} "é\\{,}"`);
    yield* robot.verify({ type: 'state' });
  }),
  inWorld(
    'launch/own-cells',
    'Each robot gets a cell of its own, until there is no more space',
    function* (context) {
      const taken = new Set<string>();
      const client = yield* TestClient.connect(context);
      while (taken.size < MAX_CROWD) {
        const reply = yield* client.launch(freshName(context));
        if (reply.response.type !== 'ok') return expectError(reply, ERRORS.noSpace);
        const cell = JSON.stringify(reply.response.state.position ?? reply.response.data.position);
        demand(!taken.has(cell), 'a cell that no robot has', reply);
        taken.add(cell);
      }
    },
  ),
  withRobot(
    'connection/many-robots',
    'One connection may command many robots, each by its name',
    function* (first, context) {
      const second = yield* TestRobot.launch(context, {}, first.client);
      for (const robot of [first, second]) yield* robot.verify({ type: 'state' });
    },
  ),
  withRobot(
    'connection/own-robots',
    'A robot obeys only the connection that launched it',
    function* ({ name }, context) {
      const other = yield* TestClient.connect(context);
      expectError(yield* other.ask(name, 'forward', [1]));
    },
  ),
  withRobot(
    'connection/leaves',
    'A robot leaves the world with its connection',
    function* ({ client, name }, context) {
      client.connection.socket.close();
      yield* sleep(NOTICE_MS);
      const reply = yield* (yield* TestClient.connect(context)).launch(name);
      demand(reply.response.type === 'ok', 'its name and its cell to be free again', reply);
    },
  ),
  ...['look', 'forward', 'back', 'turn', 'fire', 'repair', 'reload', 'mine'].map((command) =>
    inWorld(`supports/${command}`, `The command ${command} is supported`, function* (context) {
      const { client, name } = yield* TestRobot.launch(context, {
        shots: command === 'mine' ? 0 : 3,
      });
      const values = { forward: [1], back: [1], turn: ['left'] }[command];
      const reply = yield* client.ask(name, command, values);
      demand(!isError(reply, ERRORS.unsupported), 'any other reply', reply);
    }),
  ),
];
