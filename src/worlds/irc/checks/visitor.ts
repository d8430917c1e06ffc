import { quoted } from '../../../actors/printable.js';
import { Mismatch, type Check, type Script } from '../../checking/check.js';
import type { CheckContext } from '../../checking/context.js';
import type { TestConnection } from '../../checking/sockets.js';
import { lineLength, textOf } from '../codec.js';
import { MAX_LINE_BYTES } from '../limits.js';
import { format, isLine, parse, toWire, type Line } from '../line.js';
import { isSame } from '../names.js';
import type { Settings } from '../settings.js';

/** Flood control may hold a line back for seconds, and a server may look a newcomer up first. */
export const PATIENCE_MS = 12_000;
const TIMEOUT_MS = 90_000;

export function check(
  id: string,
  rule: string,
  run: (context: CheckContext<Settings>) => Script<unknown>,
): Check<Settings> {
  return { id, rule, run, timeoutMs: TIMEOUT_MS };
}

/** A name of eight bytes that no other check uses. */
export function freshName({ random }: CheckContext): string {
  return `b${random.int(36 ** 6, 36 ** 7 - 1).toString(36)}`;
}

export function demand(holds: boolean, expected: string, got: Line | readonly Line[]): void {
  if (holds) return;
  const lines = [got].flat().map((line) => quoted(format(line)));
  throw new Mismatch(expected, lines.join(', ') || 'nothing');
}

/** A scripted client. It answers PING, and passes over the lines that it does not wait for. */
export class Visitor {
  /** The lines up to the end of the message of the day. */
  greeting: Line[] = [];

  private constructor(
    readonly talk: TestConnection,
    readonly nick: string,
  ) {}

  /** Connects, and gives the server's password if the settings have one. */
  static *connect(context: CheckContext<Settings>, nick = freshName(context)): Script<Visitor> {
    const visitor = new Visitor(yield* context.connect(), nick);
    const { password } = context.settings;
    if (password) visitor.send(`PASS :${toWire(password.reveal())}`);
    return visitor;
  }

  static *register(context: CheckContext<Settings>, nick?: string): Script<Visitor> {
    const visitor = yield* Visitor.connect(context, nick);
    yield* visitor.identify();
    return visitor;
  }

  /** Two users and a new channel, which the first has founded and the second has not joined. */
  static *apart(context: CheckContext<Settings>): Script<[Visitor, Visitor, string]> {
    const [founder, other] = [yield* Visitor.register(context), yield* Visitor.register(context)];
    const channel = `#${freshName(context)}`;
    yield* founder.join(channel);
    return [founder, other, channel];
  }

  /** The same, with both on the channel. */
  static *together(context: CheckContext<Settings>): Script<[Visitor, Visitor, string]> {
    const [founder, other, channel] = yield* Visitor.apart(context);
    yield* other.join(channel);
    yield* founder.expect('JOIN', channel);
    return [founder, other, channel];
  }

  send(...lines: string[]): void {
    this.talk.send(lines.map((line) => `${line}\r\n`).join(''));
  }

  *identify(): Script {
    this.send(`NICK ${this.nick}`, 'USER check 0 * :botworlds check');
    yield* this.welcomed();
  }

  /** The RFC has no 001: a server greets with its message of the day, or says that it has none. */
  *welcomed(): Script {
    this.greeting = yield* this.through('376|422');
  }

  *join(channel: string, key = ''): Script<Line[]> {
    this.send(`JOIN ${channel} ${key}`.trimEnd());
    return yield* this.through('366');
  }

  /** Sends a line, and expects one of these commands, with these among its parameters. */
  *ask(line: string, types: string, ...params: string[]): Script<Line> {
    this.send(line);
    return yield* this.expect(types, ...params);
  }

  *expect(types: string, ...params: string[]): Script<Line> {
    const lines = yield* this.through(types);
    const last = lines.pop() ?? { type: 'NOTHING', params: [] };
    const hasAll = params.every((wanted) => last.params.some((param) => isSame(param, wanted)));
    demand(hasAll, `${last.type} with ${params.map((param) => quoted(param)).join(' and ')}`, last);
    return last;
  }

  /** The lines up to the first of these commands, such as `401|403`. Any other error fails. */
  *through(types: string, mayRefuse = false): Script<Line[]> {
    const expected = types.replaceAll('|', ' or ');
    const lines: Line[] = [];
    for (;;) {
      const line = yield* this.next(expected);
      lines.push(line);
      if (types.split('|').includes(line.type)) return lines;
      demand(mayRefuse || !/^(4|5|ERROR)/.test(line.type), expected, line);
    }
  }

  /** All that the server had to say before it answered a question asked now. */
  *sync(): Script<Line[]> {
    this.send(`ISON ${this.nick}`);
    return (yield* this.through('303|421', true)).slice(0, -1);
  }

  /** No such command has come, and none is on its way. */
  *expectNo(type: string): Script {
    const found = (yield* this.sync()).filter((line) => line.type === type);
    demand(found.length === 0, `no ${type}`, found);
  }

  private *next(expected: string): Script<Line> {
    for (;;) {
      const frame = yield* this.talk.read(lineLength, expected, PATIENCE_MS);
      const text = textOf(frame);
      const line = parse(text);
      if (!text) continue;
      if (!isLine(line)) throw new Mismatch(line.rule, quoted(frame));
      if (!line.tags && text.length > MAX_LINE_BYTES)
        throw new Mismatch('a line of at most 512 bytes', quoted(frame));
      if (line.type !== 'PING') return line;
      this.send(`PONG :${line.params[0]}`);
    }
  }
}
