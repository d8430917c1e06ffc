import { endingWith } from '../../../actors/framing.js';
import { quoted } from '../../../actors/printable.js';
import type { CheckContext } from '../../checking/check.js';
import { checksWith, Mismatch, type Script } from '../../checking/script.js';
import type { TestConnection } from '../../checking/sockets.js';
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
import { codesFor, MAX_BUMPS, TARGET } from '../rules/index.js';

export const PHASES = ['name', 'key', 'confirmation', 'position', 'secret'] as const;
export type Phase = (typeof PHASES)[number];

/** Well above any sensible route, so that a server that turns for ever is found out. */
const MAX_COMMANDS = 400;
const SPARE_MOVES = 19;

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
  private phase: Phase | 'over' = 'name';
  private position: Point;
  private heading: Heading;
  private movesLeft: number;
  private bumps = 0;
  private commands = 0;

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
        const code = codesFor(this.answer('name'), Number(this.answer('key')))?.server;
        return yield* this.connection.expect(`${code}${TERMINATOR}`);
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
    yield* this.hearOneOf(commands.map((command) => COMMANDS[command]));
    yield* this.connection.expectClose();
  }

  private *hearOneOf(texts: readonly string[]): Script<string> {
    const expected = texts.map((text) => quoted(text + TERMINATOR)).join(' or ');
    const frame = yield* this.connection.read(endingWith(TERMINATOR), expected);
    const text = frame.toString('latin1').slice(0, -TERMINATOR.length);
    if (!texts.includes(text)) throw new Mismatch(expected, quoted(frame));
    return text;
  }

  private *obey(): Script {
    const { move, turnLeft, turnRight, pickUp } = COMMANDS;
    const mayPickUp = this.commands > 0 && same(this.position, TARGET);
    const moves = [move, turnLeft, turnRight];
    const command = yield* this.hearOneOf(mayPickUp ? [...moves, pickUp] : moves);
    if (command === pickUp) this.phase = 'secret';
    else if (command === move) this.move();
    else this.heading = (command === turnLeft ? LEFT_OF : RIGHT_OF)[this.heading];
    if (++this.commands > MAX_COMMANDS)
      throw new Mismatch('an arrival', `over ${MAX_COMMANDS} commands`);
  }

  private move(): void {
    const next = ahead(this.position, this.heading);
    if (this.plan.obstacles?.some((obstacle) => same(obstacle, next))) {
      if (++this.bumps > MAX_BUMPS) throw new Mismatch(`at most ${MAX_BUMPS} bumps`, 'one more');
    } else {
      this.position = next;
      if (--this.movesLeft < 0)
        throw new Mismatch('an arrival', `a detour of over ${SPARE_MOVES} moves`);
    }
  }
}

/** Makes checks that begin as the server waits for the message of this phase. */
export function inPhase(phase: Phase | 'over', plan?: Plan) {
  return checksWith((context: CheckContext) => TestClient.until(context, phase, plan));
}
