import { endingWith } from '../../../actors/framing.js';
import { quoted } from '../../../actors/printable.js';
import type { CheckContext } from '../../checking/check.js';
import {
  checksWith,
  diagnosed,
  Mismatch,
  sleep,
  until,
  type Script,
} from '../../checking/script.js';
import { PATIENCE_MS, type TestConnection } from '../../checking/sockets.js';
import {
  ahead,
  LEFT_OF,
  RIGHT_OF,
  same,
  stepsBetween,
  type Heading,
} from '../../engines/compass.js';
import type { Point } from '../../scene.js';
import { COMMANDS, TERMINATOR, type Command } from '../codec.js';
import { codesFor, KEYS, MAX_BUMPS, TARGET } from '../rules/index.js';

export const PHASES = ['name', 'key', 'confirmation', 'position', 'secret'] as const;
export type Phase = (typeof PHASES)[number];

export const KEY_CHECKS = KEYS.map((_, id) => `key/${id}`);

/** Well above any sensible route, so that a server that turns for ever is found out. */
const MAX_COMMANDS = 400;
const SPARE_MOVES = 19;
/** Long enough for the commands that a server sends together to arrive, and for two writes to stay two. */
export const GAP_MS = 20;
export const NO_ARRIVAL = 'The server does not steer every robot to the target';
const NO_CLOSE = 'The server does not close the connection after its last message';
const LEADING_ZEROS = /^(?=\d{2,5}$)0+(?=\d)/;
const MOVEMENTS: readonly string[] = [COMMANDS.move, COMMANDS.turnLeft, COMMANDS.turnRight];

export interface Plan {
  readonly name?: string;
  readonly keyId?: number;
  readonly start?: Point;
  readonly heading?: Heading;
  readonly obstacles?: readonly Point[];
  readonly secret?: string;
  /** How a message is put on the wire. */
  readonly send?: (connection: TestConnection, bytes: string) => Script;
}

/** A scripted robot, which a check can take to any phase and then make misbehave. */
export class TestClient {
  /** The message that the server waits for. */
  phase: Phase | 'over' = 'name';
  private position: Point;
  private heading: Heading;
  private movesLeft: number;
  private bumps = 0;
  private commands = 0;
  /** Commands that the server has sent ahead of the answer that it waits for. */
  private readonly backlog: string[] = [];

  private constructor(
    readonly connection: TestConnection,
    private readonly plan: Plan,
  ) {
    this.position = plan.start ?? { x: 2, y: -1 };
    this.heading = plan.heading ?? 'WEST';
    this.movesLeft = stepsBetween(this.position, TARGET) + SPARE_MOVES;
  }

  /** Connects, and behaves until the server waits for the message of this phase. */
  static *until(context: CheckContext, phase: Phase | 'over', plan: Plan = {}): Script<TestClient> {
    const client = new TestClient(yield* context.connect(), plan);
    yield* client.proceed(phase);
    if (phase === 'position') yield* client.takeBacklog();
    return client;
  }

  /** What a sound robot says in a phase. */
  answer(phase = this.phase): string {
    const { name = 'Oompa Loompa', keyId = 0, secret = 'Secret message.' } = this.plan;
    if (phase === 'name') return name;
    if (phase === 'key') return String(keyId);
    if (phase === 'confirmation') return String(codesFor(name, keyId)?.client);
    return phase === 'position' ? `OK ${this.position.x} ${this.position.y}` : secret;
  }

  *say(text: string): Script {
    if (this.plan.send) yield* this.plan.send(this.connection, text + TERMINATOR);
    else this.connection.send(text + TERMINATOR);
  }

  *proceed(to: Phase | 'over' = 'over'): Script {
    while (this.phase !== to && this.phase !== 'over') {
      yield* this.say(this.answer());
      yield* this.hearReply();
    }
  }

  /** Expects the reply to this phase's sound answer, and moves on. */
  *hearReply(): Script {
    switch (this.phase) {
      case 'name':
        this.phase = 'key';
        return yield* this.connection.expect(COMMANDS.keyRequest + TERMINATOR);
      case 'key': {
        this.phase = 'confirmation';
        const code = String(codesFor(this.answer('name'), Number(this.answer('key')))?.server);
        return void (yield* this.hearOneOf([code], (text) => text.replace(LEADING_ZEROS, '')));
      }
      case 'confirmation':
        this.phase = 'position';
        yield* this.connection.expect(COMMANDS.ok + TERMINATOR);
        return yield* this.obey();
      case 'position':
        return yield* this.obey();
      default:
        this.phase = 'over';
        return yield* this.endsWith('logout');
    }
  }

  /** One of these is the server's last message, and then it closes. */
  *endsWith(...commands: Command[]): Script {
    this.phase = 'over';
    this.backlog.length = 0;
    yield* this.hearOneOf(commands.map((command) => COMMANDS[command]));
    yield* diagnosed(NO_CLOSE, this.connection.expectClose());
  }

  /** Waits until a whole message has come, in this edition's framing or another's, and leaves it unread. */
  *awaitMessage(): Script<Buffer> {
    const { connection } = this;
    const isWhole = (): boolean =>
      [TERMINATOR, '\n'].some((end) => connection.unread.includes(end));
    yield* until(() => isWhole() || !connection.isOpen, PATIENCE_MS);
    return connection.unread;
  }

  /** Finishes the trip if it can, since some servers do not outlive a robot that hangs up. */
  *leave(): Script {
    try {
      yield* this.proceed();
    } catch (error) {
      if (!(error instanceof Mismatch)) throw error;
    }
  }

  private *hearOneOf(texts: readonly string[], plain = (text: string) => text): Script<string> {
    const expected = texts.map((text) => quoted(text + TERMINATOR)).join(' or ');
    const text = this.backlog.shift() ?? (yield* this.read(expected));
    if (texts.includes(plain(text))) return text;
    const meant = texts.find((each) => /^\d{3} /.test(each) && text.startsWith(each.slice(0, 3)));
    throw new Mismatch(
      expected,
      quoted(text + TERMINATOR),
      meant && `The server misspells "${meant}"`,
    );
  }

  private *read(expected: string): Script<string> {
    const frame = yield* this.connection.read(endingWith(TERMINATOR), expected);
    return frame.toString('latin1').slice(0, -TERMINATOR.length);
  }

  private *takeBacklog(): Script {
    const isNext = (text: string): boolean =>
      this.connection.unread.indexOf(text + TERMINATOR) === 0;
    // A second small write may wait some 40 ms for the acknowledgement of the first.
    yield* sleep(3 * GAP_MS);
    while (MOVEMENTS.some(isNext)) this.backlog.push(yield* this.read('a command'));
  }

  private *obey(): Script {
    const { move, turnLeft, pickUp } = COMMANDS;
    const mayPickUp = this.commands > 0 && same(this.position, TARGET);
    const command = yield* this.hearOneOf(mayPickUp ? [...MOVEMENTS, pickUp] : MOVEMENTS);
    if (command === pickUp) this.phase = 'secret';
    else if (command === move) this.move();
    else this.heading = (command === turnLeft ? LEFT_OF : RIGHT_OF)[this.heading];
    if (++this.commands > MAX_COMMANDS)
      throw new Mismatch('an arrival', `over ${MAX_COMMANDS} commands`, NO_ARRIVAL);
  }

  private move(): void {
    const next = ahead(this.position, this.heading);
    if (this.plan.obstacles?.some((obstacle) => same(obstacle, next))) {
      if (++this.bumps > MAX_BUMPS)
        throw new Mismatch(`at most ${MAX_BUMPS} bumps`, 'one more', NO_ARRIVAL);
    } else {
      this.position = next;
      if (--this.movesLeft < 0)
        throw new Mismatch('an arrival', `a detour of over ${SPARE_MOVES} moves`, NO_ARRIVAL);
    }
  }
}

/** Makes checks that begin as the server waits for the message of this phase. */
export function inPhase(phase: Phase | 'over', plan?: Plan) {
  return checksWith((context: CheckContext) => TestClient.until(context, phase, plan));
}
