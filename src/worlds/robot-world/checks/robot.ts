import type { Check, CheckContext } from '../../checking/check.js';
import {
  diagnosed,
  checksWith,
  Mismatch,
  Skip,
  sleep,
  type Script,
} from '../../checking/script.js';
import type { Heading } from '../../engines/compass.js';
import {
  ERRORS,
  isJob,
  type Job,
  type Kit,
  type Ok,
  type Order,
  type Sighting,
  type State,
} from '../codec/messages.js';
import { argumentsOf } from '../codec/requests.js';
import { wordsOf } from '../view/describe.js';
import { learn, memoryOfLaunch, type Memory } from '../view/memory.js';
import { CAUSES } from './causes.js';
import {
  demand,
  freshName,
  isError,
  NOTICE_MS,
  requestLine,
  TestClient,
  type Reply,
} from './client.js';
import { turnToward } from './route.js';
import { afterOrder, stateBreach } from './state.js';

/** How early or late a job may end. */
export const SLACK_MS = 500;
const MAX_JOB_SECONDS = 10;

export type Answer = Reply & Ok;

const IN_WORLD = { alone: true, needs: ['supports/launch'] };

/** The cause of every failure to get an OK for a command. */
export const refusing = (command: string): string => `It does not carry out ${command}`;

/** Robots get in one another's way, so a check that launches any has the world to itself. */
export function inWorld<S = object>(id: string, rule: string, run: Check<S>['run']): Check<S> {
  return { id, rule, ...IN_WORLD, run };
}

/** A robot that a check drives, in a world whose map it does not know. */
export class TestRobot {
  memory: Memory;

  constructor(
    readonly client: TestClient,
    readonly name: string,
    readonly launch: Answer,
    asked: Kit,
  ) {
    this.memory = memoryOfLaunch(launch, asked);
  }

  static *launch(
    context: CheckContext,
    wanted: Partial<Kit> = {},
    shared?: TestClient,
    name = freshName(context),
  ): Script<TestRobot> {
    const client = shared ?? (yield* TestClient.connect(context));
    const kit = { shields: 3, shots: 3, ...wanted };
    const reply = yield* client.launch(name, kit.shields, kit.shots);
    return new TestRobot(client, name, launched(reply), kit);
  }

  /** Skips the check unless the robot got what the check depends on. */
  static *fitted(context: CheckContext, kit: Partial<Kit>): Script<TestRobot> {
    const robot = yield* TestRobot.launch(context, kit);
    const { shields, shots } = robot.state;
    if (shields !== (kit.shields ?? shields) || shots !== (kit.shots ?? shots))
      throw new Skip(`its robot got ${shields} shields and ${shots} shots, not what it needs`);
    if (!robot.launch.state.status) throw new Skip('its robot got no status; see state/fields');
    return robot;
  }

  get state(): State {
    return this.memory.state;
  }

  /** Skips the check if the server lacks the command. */
  *ask(order: Order): Script<Reply> {
    const reply = yield* this.send(order);
    if (this.client.isUnsupported(reply))
      throw new Skip(`the server does not support ${order.type}`);
    return reply;
  }

  send(order: Order): Script<Reply> {
    const { type } = order;
    return diagnosed(refusing(type), this.client.ask(this.name, type, argumentsOf(order)));
  }

  /** Gives an order that must succeed, and believes the state that comes back. */
  *give(order: Order): Script<Answer> {
    const reply = yield* this.ask(order);
    const { response } = reply;
    demand(response.type === 'ok', `OK for ${wordsOf(order)}`, reply, refusing(order.type));
    // Only a look is sure to show what is there.
    const shown = order.type === 'state' ? { ...response, data: {} } : response;
    this.memory = learn(this.memory, shown, order);
    if (response.data.message === 'Mine') {
      yield* sleep(NOTICE_MS);
      yield* this.client.drain();
    }
    return { ...reply, ...response };
  }

  /** Gives an order, and holds the state that comes back against the rules. */
  *verify(order: Order): Script<Answer> {
    const before = this.state;
    const answer = yield* this.give(order);
    // Whether shields read 0 while a mine is set is left open.
    const told = isJob(order.type) ? { status: answer.state.status } : answer.state;
    const breach = stateBreach(afterOrder(before, order, answer), told);
    if (!breach) return answer;
    const cause =
      answer.data.message === 'Mine'
        ? CAUSES.mine
        : `After ${order.type} a state has the wrong ${breach.field}`;
    throw new Mismatch(`${breach.expected} after ${wordsOf(order)}`, breach.got, cause);
  }

  *look(): Script<Answer & { readonly objects: readonly Sighting[] }> {
    const answer = yield* this.give({ type: 'look' });
    const { objects } = answer.data;
    if (!objects) throw new Skip('its looks cannot be read; see look/objects');
    return { ...answer, objects };
  }

  *face(heading: Heading): Script {
    for (let turns = 0; this.state.direction !== heading; turns++) {
      if (turns === 2) throw new Skip('the server does not turn a robot as it is told');
      yield* this.give(turnToward(this.state.direction, heading));
    }
  }

  /** The time that the launch gave for a job. */
  timeOf(job: Job): number {
    const seconds = this.memory.terms[job];
    if (seconds === undefined) throw new Skip(`the launch gave no time for ${job}`);
    if (seconds > MAX_JOB_SECONDS) throw new Skip(`${job} takes ${seconds} s, too long to wait`);
    return 1000 * seconds;
  }

  /** Does a job, and asks for the state when it must be over. */
  *work(job: Job): Script<Reply> {
    const timeMs = this.timeOf(job);
    yield* this.give({ type: job });
    yield* sleep(timeMs + SLACK_MS);
    return yield* this.ask({ type: 'state' });
  }

  /** It is dead, or no longer in the world. */
  *expectGone(): Script {
    const { client } = this;
    yield* client.drain();
    client.connection.send(requestLine(this.name, 'look'));
    // A server may hang up on a client that has no robot left.
    yield* client.connection.stirs();
    if (!client.connection.isOpen) return;
    const reply = yield* client.read();
    const { response } = reply;
    const gone = response.type !== 'ok' || response.state.status === 'DEAD';
    demand(gone, 'an ERROR for a robot that is dead', reply);
  }
}

export function launched(reply: Reply): Answer {
  const { response } = reply;
  if (isError(reply, ERRORS.noSpace)) throw new Skip('the world has no room for its robots');
  demand(response.type === 'ok', 'a launch', reply, CAUSES.launch);
  return { ...reply, ...response };
}

/** The reply holds a state with these values. */
export function expectState(
  reply: Reply,
  wanted: Partial<Omit<State, 'position'>>,
  diagnosis?: string,
): void {
  const state = reply.response.type === 'ok' ? reply.response.state : {};
  const told = new Map(Object.entries(state));
  for (const [field, value] of Object.entries(wanted)) {
    demand(told.get(field) === value, `${field} ${value}`, reply, diagnosis);
  }
}

/** A check that begins with one robot, just launched. */
export const withRobot = checksWith((context: CheckContext) => TestRobot.launch(context), IN_WORLD);
