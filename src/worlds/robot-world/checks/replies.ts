// Here alone replies are read to the letter of the spec, with one check for each loose form.
import type { Check } from '../../checking/check.js';
import { Skip, type Script } from '../../checking/script.js';
import { HEADINGS, same } from '../../engines/compass.js';
import { integerIn, isFields, isList, type Fields } from '../codec/json.js';
import { STATUSES, type Order } from '../codec/messages.js';
import { CAUSES } from './causes.js';
import { demand, freshName, isError, TestClient, type Reply } from './client.js';
import { withRobot, type TestRobot } from './robot.js';

const TERMS = ['position', 'visibility', 'reload', 'repair', 'mine', 'shields'] as const;
const STATE = ['position', 'direction', 'shields', 'shots', 'status'] as const;
const NUMBERS = [...TERMS, 'shots', 'distance', 'x', 'y'];
const ORDERS: readonly Order[] = [
  { type: 'look' },
  { type: 'turn', side: 'left' },
  { type: 'fire' },
  { type: 'forward', steps: 1 },
];

const fieldsIn = (value: unknown): Fields => (isFields(value) ? value : {});
const isOneOf = (words: readonly string[], value: unknown): boolean =>
  words.some((word) => word === value);

/** The launch, and what the server makes of each kind of order that it carries out. */
function* successes(robot: TestRobot): Script<Reply[]> {
  const replies: Reply[] = [robot.launch];
  for (const order of ORDERS) replies.push(yield* robot.send(order));
  return replies.filter(({ response }) => response.type === 'ok');
}

function expectPair(reply: Reply, key: 'data' | 'state'): void {
  const { position } = fieldsIn(reply.json[key]);
  demand(isList(position), `${key}.position to be an array [x, y]`, reply, CAUSES.position);
}

/** The first key under which a number is written as a string. */
function numberAsString(value: unknown, key = '', depth = 0): string | undefined {
  if (typeof value === 'string')
    return NUMBERS.includes(key) && integerIn(value) !== undefined ? key : undefined;
  if (depth > 3) return undefined;
  const parts = isList(value)
    ? value.map((part): [string, unknown] => [key, part])
    : Object.entries(fieldsIn(value));
  return parts.map(([name, part]) => numberAsString(part, name, depth + 1)).find(Boolean);
}

export const replyChecks: Check[] = [
  withRobot('reply/result', 'A reply has a "result" and a map of "data"', function* (robot) {
    // The reply to `state` is not among them: the spec draws it with neither.
    for (const reply of yield* successes(robot)) {
      const { result, data } = reply.json;
      demand(result === 'OK' && isFields(data), '"result": "OK", and a map of "data"', reply);
    }
  }),
  {
    id: 'reply/error',
    rule: 'A refusal has the result "ERROR", a message in its data, and no state',
    needs: ['reply/result'],
    *run(context) {
      const reply = yield* (yield* TestClient.connect(context)).ask(freshName(context), 'dance');
      const { result, data } = reply.json;
      const isSound = result === 'ERROR' && typeof fieldsIn(data).message === 'string';
      demand(isSound, '"result": "ERROR", and a "message" in "data"', reply);
    },
  },
  withRobot('reply/error-state', 'Only a reply that is OK has a state', function* (robot) {
    const reply = yield* robot.client.ask(robot.name, 'dance');
    if (!isError(reply)) throw new Skip('an unknown command got no ERROR');
    demand(Object.keys(fieldsIn(reply.json.state)).length === 0, 'no "state"', reply);
  }),
  withRobot('reply/numbers', 'Numbers are JSON numbers, not strings', function* (robot) {
    for (const reply of yield* successes(robot)) {
      const key = numberAsString(reply.json);
      demand(!key, `"${key}" without quotes around its figures`, reply);
    }
  }),
  withRobot(
    'launch/data',
    'A launch tells the position, visibility, three times and most shields',
    ({ launch }) => {
      const { data, state } = launch;
      const missing = TERMS.filter((key) => data[key] === undefined);
      demand(missing.length === 0, `data to have ${missing.join(', ')}`, launch);
      expectPair(launch, 'data');
      const isOne = data.position && state.position && same(data.position, state.position);
      demand(isOne, 'one position in data and state', launch);
    },
  ),
  withRobot(
    'state/fields',
    'A state has a position, direction, shields, shots and status',
    function* (robot) {
      const answer = yield* robot.give({ type: 'state' });
      const { direction, status } = fieldsIn(answer.json.state);
      const missing = STATE.filter((key) => answer.state[key] === undefined && key !== 'status');
      demand(missing.length === 0, `state to have ${missing.join(', ')}`, answer);
      expectPair(answer, 'state');
      demand(isOneOf(HEADINGS, direction), HEADINGS.join(', '), answer, CAUSES.words);
      demand(isOneOf(STATUSES, status), `state.status to be ${STATUSES.join(', ')}`, answer);
      demand(status === 'NORMAL', 'the status NORMAL after a launch', answer);
    },
  ),
  withRobot(
    'look/objects',
    'A look has an array of objects, each with a direction, a type and a distance',
    function* (robot) {
      const answer = yield* robot.verify({ type: 'look' });
      const { objects } = fieldsIn(answer.json.data);
      demand(isList(objects), 'data.objects to be an array', answer);
      for (const { direction, type, distance } of objects.map(fieldsIn)) {
        const isSound = direction && typeof type === 'string' && integerIn(distance) !== undefined;
        demand(isSound, 'maps with a direction, a type and a whole distance', answer);
        demand(isOneOf(HEADINGS, direction), HEADINGS.join(', '), answer, CAUSES.words);
        demand(Number(distance) >= 0, 'no distance below 0', answer, CAUSES.misplaced);
      }
    },
  ),
];
