import { endingWith } from '../../../actors/framing.js';
import { quoted } from '../../../actors/printable.js';
import type { ClientContext } from '../../checking/client-check.js';
import { insist, type Script } from '../../checking/script.js';
import type { TestConnection } from '../../checking/sockets.js';
import { distance, isAmong, left, plus, type Vector } from '../invariants/grid.js';
import { RouteModel } from '../invariants/route-model.js';
import * as spec from '../invariants/spec.js';

/** The slack on a robot's time-outs. */
const LATE_MS = 700;
/** Well above any route that a robot can have moves for. */
const MAX_COMMANDS = 2000;

/** How a message is put on the wire. */
export type Sending = (connection: TestConnection, bytes: string) => Script;

/** A scripted server, which a check of a robot can take to any phase. */
export class TestServer {
  private readonly route = new RouteModel();

  private constructor(
    readonly connection: TestConnection,
    private readonly send: Sending | undefined,
  ) {}

  static *accept(context: ClientContext, send?: Sending): Script<TestServer> {
    return new TestServer(yield* context.accept(), send);
  }

  /** All in one write. */
  *say(...texts: string[]): Script {
    const bytes = texts.map((text) => text + spec.TERMINATOR).join('');
    if (this.send) yield* this.send(this.connection, bytes);
    else this.connection.send(bytes);
  }

  /** The robot's next message, after any recharging. */
  *hear(what: keyof typeof spec.MAX_TEXT): Script<string> {
    for (;;) {
      const text = yield* this.read(`a ${what}`, spec.TIMEOUT_MS);
      if (text !== spec.RECHARGING) {
        const max = spec.MAX_TEXT[what];
        insist(text.length <= max, `a ${what} of at most ${max} bytes`, quoted(text));
        return text;
      }
      const next = yield* this.read(quoted(spec.FULL_POWER), spec.RECHARGING_MS);
      insist(next === spec.FULL_POWER, quoted(spec.FULL_POWER), quoted(next));
    }
  }

  /** Hears the name and the key id, and gives the codes that follow from them. */
  *hearKey(): Script<{ server: number; client: number }> {
    const name = yield* this.hear('name');
    yield* this.say(spec.KEY_REQUEST);
    const id = yield* this.hear('key');
    const codes = /^\d+$/.test(id) && spec.codesFor(spec.hashOf(name), Number(id));
    insist(codes, 'a key id from 0 to 4', quoted(id));
    return codes;
  }

  /** Up to the point where the robot waits for 200 OK. */
  *hearLogin(): Script {
    const { server, client } = yield* this.hearKey();
    yield* this.say(String(server));
    const code = yield* this.hear('confirmation');
    insist(
      /^\d+$/.test(code) && Number(code) === client,
      `the confirmation ${client}`,
      quoted(code),
    );
  }

  /** Hears the answer to each of these commands, which have been sent. */
  *hearPositions(...commands: string[]): Script {
    for (const command of commands) {
      const text = yield* this.hear('position');
      const [, x, y] = /^OK (-?\d+) (-?\d+)$/.exec(text) ?? [];
      insist(x && y, '"OK x y"', quoted(text));
      const before = this.route.position;
      this.route.answered(command, { x: Number(x), y: Number(y) });
      insist(
        this.route.isPossible,
        'a position that its commands can have led to',
        `${quoted(text)} after ${quoted(command)} at [${before?.x}, ${before?.y}]`,
      );
    }
  }

  *command(...commands: string[]): Script {
    yield* this.say(...commands);
    yield* this.hearPositions(...commands);
  }

  /** Steers the robot to the target. With `isBatched`, the turns and the move of a step are one write. */
  *steer(isBatched = false): Script {
    let last: Vector[] = [];
    if (!this.route.position) yield* this.command(spec.TURN_LEFT);
    for (let steps = 0; steps < MAX_COMMANDS; steps++) {
      const {
        position: at = { x: 0, y: 0 },
        guesses: [guess, other],
      } = this.route;
      if (distance(at) === 0 || !guess) return;
      const ways = [guess.heading];
      for (let turns = 0; turns < 3; turns++) ways.push(left(ways[turns] ?? guess.heading));
      const cost = (way: Vector): number => {
        const next = plus(at, way);
        if (isAmong([...guess.obstacles, ...last], next)) return Infinity;
        // Until its heading is known, any free way will tell it.
        return other ? 0 : Math.hypot(next.x, next.y);
      };
      const costs = ways.map(cost);
      const turns = [[], [spec.TURN_LEFT], [spec.TURN_LEFT, spec.TURN_LEFT], [spec.TURN_RIGHT]];
      const commands = [...(turns[costs.indexOf(Math.min(...costs))] ?? []), spec.MOVE];
      for (const batch of isBatched ? [commands] : commands.map((each) => [each]))
        yield* this.command(...batch);
      if (!isAmong([at], this.route.position ?? at)) last = [at];
    }
  }

  *pickUp(): Script {
    yield* this.say(spec.PICK_UP);
    yield* this.hear('secret');
    yield* this.say(spec.LOGOUT);
  }

  /** The robot hangs up within its time-out. It may first finish recharging. */
  *expectHangUp(): Script {
    const { connection } = this;
    yield* connection.stirs(spec.TIMEOUT_MS + LATE_MS);
    const isRecharging = connection.unread.includes(spec.RECHARGING);
    const waitMs = isRecharging
      ? spec.RECHARGING_MS + spec.TIMEOUT_MS
      : connection.unread.length > 0
        ? spec.TIMEOUT_MS + LATE_MS
        : 0;
    insist(yield* connection.closes(waitMs), 'a close', 'a connection that stayed open');
  }

  private *read(expected: string, timeoutMs: number): Script<string> {
    const frame = yield* this.connection.read(
      endingWith(spec.TERMINATOR),
      `${expected}, ended by \\a\\b`,
      timeoutMs + LATE_MS,
    );
    return frame.toString('latin1').slice(0, -spec.TERMINATOR.length);
  }
}
