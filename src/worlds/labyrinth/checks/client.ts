import { quoted } from '../../../actors/printable.js';
import type { CheckContext } from '../../checking/check.js';
import { insist, Mismatch, type Script } from '../../checking/script.js';
import { PATIENCE_MS, type TestConnection } from '../../checking/sockets.js';
import {
  isView,
  measureReply,
  parseCommand,
  parseReply,
  textOf,
  type Direction,
  type Reply,
} from '../codec.js';
import { knowledgeOf, learn, type Knowledge } from '../rules/knowledge.js';
import type { Settings } from '../settings.js';

export type Kind = Reply['type'];

/** Learned of a server that lets nobody play without a name. */
export const WANTS_HELLO = 'wants HELLO';

/** How long a server is given to notice that a player has gone. */
const CLOSE_MS = 500;
/** Messages that may come before the one that a check waits for. */
const MAX_NEWS = 1000;
const UNREADABLE =
  'Each line ends in LF, and a view has as many rows as a row has tiles, with no spaces';
const RESPONSES: readonly Kind[] = ['helloReply', 'lookReply', 'succeed', 'fail'];

export function show(...replies: readonly Reply[]): string {
  return replies.map((reply) => quoted(textOf(reply))).join(', ') || 'nothing';
}

/** A scripted player, in either dialect. */
export class TestClient {
  known: Knowledge;
  /** All that it has heard since its last action. */
  news: Reply[] = [];
  /** The other player, who gives the turn straight back. */
  rival: TestClient | undefined;
  /** The rival's turn has ended, so a STARTTURN is on its way here. */
  private isNext = false;

  constructor(
    readonly context: CheckContext<Settings>,
    readonly connection: TestConnection,
    /** The clients of its check, which it joins. */
    readonly all: TestClient[],
  ) {
    this.known = knowledgeOf(context.settings);
    all.push(this);
  }

  /** Connects another client, which has said nothing yet. */
  *another(): Script<TestClient> {
    return new TestClient(this.context, yield* this.context.connect(), this.all);
  }

  /** Connects another player. It says HELLO if the server wants that. */
  *newcomer(): Script<TestClient> {
    const client = yield* this.another();
    yield* client.enter();
    return client;
  }

  /** Connects another player, and waits until the server has let it in. */
  *namedNewcomer(): Script<TestClient> {
    const client = yield* this.another();
    yield* client.hello();
    return client;
  }

  /** Some servers refuse a name that is taken, is long, or has more than letters and digits. */
  get name(): string {
    return `Ann${this.all.indexOf(this) + 1}`;
  }

  /** What the response should be is for the checks of HELLO to say. */
  *hello(): Script {
    this.say(`HELLO ${this.name}`);
    yield* this.hears(['helloReply', 'fail']);
  }

  *enter(): Script {
    if (this.context.learned.has(WANTS_HELLO)) yield* this.hello();
  }

  /** Brings in a second player, and passes the turn round once so that both may speak. */
  *meetRival(): Script<TestClient> {
    const rival = yield* this.namedNewcomer();
    [this.rival, rival.rival] = [rival, this];
    // The rival may stand in a part that is known already, so that must be searched anew.
    this.known = { ...this.known, cells: new Map() };
    for (const client of [rival, this]) {
      yield* client.takeTurn();
      yield* client.look();
    }
    return rival;
  }

  get settings(): Settings {
    return this.context.settings;
  }

  heard(...kinds: Kind[]): Reply[] {
    return this.news.filter(({ type }) => kinds.includes(type));
  }

  /** Exactly these lines of these kinds have come since the last action. They may come late. */
  *expectNews(kinds: Kind[], ...lines: string[]): Script {
    while (this.heard(...kinds).length < lines.length && (yield* this.hears(kinds)));
    const got = this.heard(...kinds);
    const expected = lines.map((line) => quoted(line)).join(', ') || `no ${wordsFor(kinds)}`;
    insist(got.map((reply) => textOf(reply)).join() === lines.join(), expected, show(...got));
  }

  /** What the last action caused has not overtaken its response. */
  expectResponseFirst(): void {
    const [first] = this.heard('succeed', 'treasureMod', 'endOfTurn');
    if (first?.type === 'succeed') return;
    const diagnosis = 'The response to a command must be the next message, before what it causes';
    throw new Mismatch('SUCCEED first', show(...this.news.slice(0, 3)), diagnosis);
  }

  /** Reads up to the next message of one of these kinds. Nothing means a close, or silence. */
  *hears(kinds: readonly Kind[], timeoutMs = PATIENCE_MS): Script<Reply | undefined> {
    for (let count = 0; count < MAX_NEWS; count++) {
      const frame = yield* this.connection.tryRead(measureReply, timeoutMs);
      if (!frame) return undefined;
      const reply = parseReply(frame);
      if (saysNothing(reply)) continue;
      this.known = learn(this.known, reply);
      this.news.push(reply);
      if (reply.type === 'startTurn') this.isNext = false;
      if (reply.type === 'endOfTurn' && this.rival) this.rival.isNext = true;
      if (kinds.includes(reply.type)) return reply;
    }
    throw new Mismatch(wordsFor(kinds), `${MAX_NEWS} other messages`);
  }

  *expect(expected: string, ...kinds: Kind[]): Script<Reply> {
    const before = this.news.length;
    const reply = yield* this.hears(kinds);
    if (reply) return reply;
    const strange = this.news.slice(before).find(({ type }) => type === 'unknown');
    if (strange && kinds.includes('fail')) throw new Mismatch(expected, show(strange));
    const { unread, isOpen } = this.connection;
    if (unread.length > 0) {
      throw new Mismatch(expected, `the unfinished ${quoted(unread)}`, UNREADABLE);
    }
    throw new Mismatch(expected, isOpen ? `none in ${PATIENCE_MS} ms` : 'a close');
  }

  say(line: string): void {
    this.known = learn(this.known, parseCommand(line));
    this.connection.send(`${line}\n`);
  }

  /** Sends a command, whose response must be of one of these kinds. */
  ask(line: string, ...kinds: Kind[]): Script<Reply> {
    // Without its direction, so that one fault is always worded alike.
    return this.exchange(line, /^(MOVE|ATTACK)(?= )/.exec(line)?.[0] ?? quoted(line), kinds);
  }

  /** Sends a command that must get FAIL. `what` says why, as in "a move into a wall". */
  *refused(line: string, what: string): Script {
    yield* this.exchange(line, what, ['fail']);
    yield* this.look();
  }

  private *exchange(line: string, what: string, kinds: Kind[]): Script<Reply> {
    this.say(line);
    const expected = `${wordsFor(kinds)} for ${what}`;
    const echo: Kind[] = line === 'ENDTURN' ? ['endOfTurn'] : [];
    const response = yield* this.expect(expected, ...RESPONSES, ...echo, ...kinds);
    insist(kinds.includes(response.type), expected, show(response));
    return response;
  }

  /** Whatever the server has sent before the view is heard too, so this also marks time. */
  *look(): Script<readonly string[]> {
    if (this.known.ending) return this.known.view;
    this.say('LOOK');
    const reply = yield* this.expect('LOOKREPLY', ...RESPONSES, 'win', 'lose');
    insist(reply.type === 'lookReply' || this.known.ending !== undefined, 'LOOKREPLY', show(reply));
    if (reply.type === 'lookReply' && !isView(reply.rows))
      throw new Mismatch('a square of tiles', show(reply), UNREADABLE);
    return this.known.view;
  }

  *takeTurn(): Script {
    if (this.known.hasTurn) return;
    const { rival } = this;
    if (rival && !rival.known.ending && !this.isNext) {
      if (!rival.known.hasTurn) yield* rival.expect('STARTTURN for the next player', 'startTurn');
      yield* rival.endTurn();
    }
    yield* this.expect('STARTTURN', 'startTurn');
  }

  /** Starts a turn with all of its action points. */
  *freshTurn(): Script {
    yield* this.takeTurn();
    yield* this.endTurn();
    yield* this.takeTurn();
  }

  endTurn(): Script<Reply> {
    return this.ask('ENDTURN', 'endOfTurn');
  }

  move(direction: Direction): Script<Reply> {
    return this.act(`MOVE ${direction}`, 'succeed');
  }

  /** Acts in its own turn, and hears all that comes of it. */
  *act(line: string, ...kinds: Kind[]): Script<Reply> {
    yield* this.takeTurn();
    this.news = [];
    const response = yield* this.ask(line, ...kinds);
    yield* this.look();
    return response;
  }
}

const WORDS: Partial<Record<Kind, string>> = { endOfTurn: 'ENDTURN', helloReply: 'HELLO' };

function wordsFor(kinds: readonly Kind[]): string {
  return kinds.map((kind) => WORDS[kind] ?? kind.toUpperCase()).join(' or ');
}

/** An empty line, or a change of 0. */
function saysNothing(reply: Reply): boolean {
  return reply.type === 'unknown' ? reply.text === '' : 'by' in reply && reply.by === 0;
}

/** Hangs up, and waits for the server to do the same. Says whether it did. */
export function* leave(connection: TestConnection): Script<boolean> {
  if (!connection.isOpen) return true;
  connection.socket.end();
  const hasClosed = yield* connection.closes(CLOSE_MS);
  connection.socket.close();
  return hasClosed;
}
