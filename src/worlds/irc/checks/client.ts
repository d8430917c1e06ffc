import { quoted } from '../../../actors/printable.js';
import type { Check, CheckContext } from '../../checking/check.js';
import { checksWith, Mismatch, type Script } from '../../checking/script.js';
import type { TestConnection } from '../../checking/sockets.js';
import { remember } from '../../engines/recent.js';
import {
  format,
  isLine,
  lineLength,
  MAX_LINE_BYTES,
  parse,
  textOf,
  toWire,
  type IrcLine,
} from '../codec/index.js';
import { isSame } from '../rules/index.js';
import type { Settings } from '../settings.js';

/** Flood control may hold a line back for seconds, and a server may look a newcomer up first. */
export const REPLY_MS = 12_000;
const TIMEOUT_MS = 90_000;
/** The silence that ends a greeting which has no message of the day. */
const GREETING_MS = 300;
const MAX_GREETING_LINES = 1000;

type Context = CheckContext<Settings>;

export function check(id: string, rule: string, run: Check<Settings>['run']): Check<Settings> {
  return { id, rule, run, timeoutMs: TIMEOUT_MS };
}

/** A name of eight bytes. Each try of a check has others, since a server may still hold the last. */
export function freshName({ host }: CheckContext): string {
  const number = host.secrets.bytes(4).readUInt32BE() + Math.floor(host.clock.now());
  return `b${number.toString(36).padStart(7, '0')}`;
}

export function ensure(holds: boolean, expected: string, got: IrcLine | readonly IrcLine[]): void {
  if (holds) return;
  const lines = [got].flat().map((line) => quoted(format(line)));
  throw new Mismatch(expected, lines.join(', ') || 'nothing');
}

/** A scripted client. It answers PING, and passes over the lines that it does not wait for. */
export class TestClient {
  /** The lines up to the end of the message of the day. */
  greeting: IrcLine[] = [];

  constructor(
    readonly connection: TestConnection,
    readonly nick: string,
  ) {}

  send(...lines: string[]): void {
    this.connection.send(lines.map((line) => `${line}\r\n`).join(''));
  }

  *join(channel: string, key = ''): Script<IrcLine[]> {
    this.send(`JOIN ${channel} ${key}`.trimEnd());
    return yield* this.through('366');
  }

  /** Sends a line, and expects one of these commands, with these among its parameters. */
  *ask(line: string, types: string, ...params: string[]): Script<IrcLine> {
    this.send(line);
    return yield* this.expect(types, ...params);
  }

  *expect(types: string, ...params: string[]): Script<IrcLine> {
    const lines = yield* this.through(types);
    const last = lines.pop() ?? { type: 'NOTHING', params: [] };
    const hasAll = params.every((wanted) => last.params.some((param) => isSame(param, wanted)));
    ensure(hasAll, `${last.type} with ${params.map((param) => quoted(param)).join(' and ')}`, last);
    return last;
  }

  /** The lines up to the first of these commands, such as `401|403`. Any other error fails. */
  *through(types: string, mayRefuse = false): Script<IrcLine[]> {
    const expected = types.replaceAll('|', ' or ');
    const lines: IrcLine[] = [];
    for (;;) {
      const line = yield* this.next(expected);
      lines.push(line);
      if (types.split('|').includes(line.type)) return lines;
      // 422 is the end of a greeting, which may come late.
      ensure(mayRefuse || !/^(4(?!22)|5|ERROR)/.test(line.type), expected, line);
    }
  }

  /** The RFC has no 001, and asks for a message of the day only if there is one. */
  *hearGreeting(): Script {
    this.greeting = yield* this.through('001|251|376|422');
    while (!/^(376|422)$/.test(this.greeting.at(-1)?.type ?? '')) {
      if (!(yield* this.connection.stirs(GREETING_MS))) return;
      const line = yield* this.tryNext('the rest of the greeting');
      if (line) remember(this.greeting, line, MAX_GREETING_LINES);
    }
  }

  /** All that the server had to say before it answered a question asked now. */
  *sync(): Script<IrcLine[]> {
    this.send(`ISON ${this.nick}`);
    return (yield* this.through('303|421', true)).slice(0, -1);
  }

  /** No such command has come, and none is on its way. */
  *expectNo(type: string): Script {
    const found = (yield* this.sync()).filter((line) => line.type === type);
    ensure(found.length === 0, `no ${type}`, found);
  }

  private *next(expected: string): Script<IrcLine> {
    for (;;) {
      const line = yield* this.tryNext(expected);
      if (line) return line;
    }
  }

  /** Reads one line, and gives nothing for an empty one or a PING. */
  private *tryNext(expected: string): Script<IrcLine | undefined> {
    const frame = yield* this.connection.read(lineLength, expected, REPLY_MS);
    const text = textOf(frame);
    const line = parse(text);
    if (!text) return undefined;
    if (!isLine(line)) throw new Mismatch(line.rule, quoted(frame));
    if (!line.tags && text.length > MAX_LINE_BYTES)
      throw new Mismatch('a line of at most 512 bytes', quoted(frame));
    if (line.type !== 'PING') return line;
    this.send(`PONG :${line.params[0]}`);
    return undefined;
  }
}

/** Connects, and gives the server's password if the settings have one. */
export function* connect(context: Context, nick = freshName(context)): Script<TestClient> {
  const client = new TestClient(yield* context.connect(), nick);
  const { password } = context.settings;
  if (password) client.send(`PASS :${toWire(password.reveal())}`);
  return client;
}

export function* register(context: Context, nick?: string): Script<TestClient> {
  const client = yield* connect(context, nick);
  client.send(`NICK ${client.nick}`, 'USER check 0 * :botworlds check');
  yield* client.hearGreeting();
  return client;
}

export function* twoUsers(context: Context): Script<[TestClient, TestClient]> {
  return [yield* register(context), yield* register(context)];
}

/** Two users and a new channel, which the first has founded and the second has not joined. */
export function* apart(context: Context): Script<[TestClient, TestClient, string]> {
  const [founder, other] = yield* twoUsers(context);
  const channel = `#${freshName(context)}`;
  yield* founder.join(channel);
  return [founder, other, channel];
}

/** The same, with both on the channel. */
export function* together(context: Context): Script<[TestClient, TestClient, string]> {
  const [founder, other, channel] = yield* apart(context);
  yield* other.join(channel);
  yield* founder.expect('JOIN', channel);
  return [founder, other, channel];
}

/** A check that begins with one new user. */
export const asUser = checksWith((context: Context) => register(context), {
  timeoutMs: TIMEOUT_MS,
});

/** A check of one question from a new user, and the numeric that answers it. */
export function answers(id: string, rule: string, line: string, type: string, ...params: string[]) {
  return asUser(id, rule, (client) => client.ask(line, type, ...params));
}
