import { quoted } from '../../../actors/printable.js';
import type { CheckContext } from '../../checking/check.js';
import { checksWith, insist, Mismatch, Skip, type Script } from '../../checking/script.js';
import { PATIENCE_MS, type TestConnection } from '../../checking/sockets.js';
import {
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

/** How long a server is given to notice that a player has gone. */
const CLOSE_MS = 500;
/** Messages that may come before the one that a check waits for. */
const MAX_NEWS = 1000;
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
    /** The connections of its check, which it joins. */
    readonly all: TestConnection[],
  ) {
    this.known = knowledgeOf(context.settings);
    all.push(connection);
  }

  /** Connects another player, who says HELLO if it has a name. */
  *newcomer(name?: string): Script<TestClient> {
    const client = new TestClient(this.context, yield* this.context.connect(), this.all);
    if (name) yield* client.ask(`HELLO ${name}`, 'helloReply');
    return client;
  }

  /** Brings in a second player, and passes the turn round once so that both may speak. */
  *meetRival(): Script<TestClient> {
    const rival = yield* this.newcomer('Rival');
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

  /** Exactly these lines of these kinds have come since the last action. */
  expectNews(kinds: Kind[], ...lines: string[]): void {
    const got = this.heard(...kinds);
    const expected = lines.map((line) => quoted(line)).join(', ') || `no ${wordsFor(kinds)}`;
    insist(got.map((reply) => textOf(reply)).join() === lines.join(), expected, show(...got));
  }

  /** Reads up to the next message of one of these kinds. Nothing means a close, or silence. */
  *hears(kinds: readonly Kind[], timeoutMs = PATIENCE_MS): Script<Reply | undefined> {
    for (let count = 0; count < MAX_NEWS; count++) {
      const frame = yield* this.connection.tryRead(measureReply, timeoutMs);
      if (!frame) return undefined;
      const reply = parseReply(frame);
      if (reply.type === 'unknown' && reply.text === '') continue;
      this.known = learn(this.known, reply);
      this.news.push(reply);
      if (reply.type === 'startTurn') this.isNext = false;
      if (reply.type === 'endOfTurn' && this.rival) this.rival.isNext = true;
      if (kinds.includes(reply.type)) return reply;
    }
    throw new Mismatch(wordsFor(kinds), `${MAX_NEWS} other messages`);
  }

  *expect(expected: string, ...kinds: Kind[]): Script<Reply> {
    const reply = yield* this.hears(kinds);
    if (reply) return reply;
    throw new Mismatch(expected, this.connection.isOpen ? `none in ${PATIENCE_MS} ms` : 'a close');
  }

  say(line: string): void {
    this.known = learn(this.known, parseCommand(line));
    this.connection.send(`${line}\n`);
  }

  /** Sends a command, whose response must be of one of these kinds. */
  *ask(line: string, ...kinds: Kind[]): Script<Reply> {
    this.say(line);
    const expected = `${wordsFor(kinds)} for ${quoted(line)}`;
    const response = yield* this.expect(expected, ...RESPONSES, ...kinds);
    insist(kinds.includes(response.type), expected, show(response));
    return response;
  }

  /** Whatever the server has sent before the view is heard too, so this also marks time. */
  *look(): Script<readonly string[]> {
    if (this.known.ending) return this.known.view;
    this.say('LOOK');
    const reply = yield* this.expect('LOOKREPLY', ...RESPONSES, 'win', 'lose');
    insist(reply.type === 'lookReply' || this.known.ending !== undefined, 'LOOKREPLY', show(reply));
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

/** A check that begins with one player, who has the turn and a first view. */
export function check(
  id: string,
  rule: string,
  run: (client: TestClient) => Script<unknown> | void,
) {
  return exclusive(id, rule, function* (client) {
    if (!(yield* client.hears(['startTurn']))) {
      throw new Skip('no turn came: somebody else is playing, or the game is stuck');
    }
    yield* client.look();
    yield* run(client) ?? [];
  });
}

const WORDS: Partial<Record<Kind, string>> = { endOfTurn: 'ENDTURN', helloReply: 'HELLO' };

function wordsFor(kinds: readonly Kind[]): string {
  return kinds.map((kind) => WORDS[kind] ?? kind.toUpperCase()).join(' or ');
}

/** Hangs up, and waits for the server to do the same. */
export function* leave(connection: TestConnection): Script {
  if (!connection.isOpen) return;
  connection.socket.end();
  yield* connection.closes(CLOSE_MS);
  connection.socket.close();
}

function* connect(context: CheckContext<Settings>): Script<TestClient> {
  return new TestClient(context, yield* context.connect(), []);
}

/** All checks share the server's one game, so they run one at a time, and each leaves it empty. */
export const exclusive = checksWith(connect, {
  alone: true,
  // The newest first: on many servers a player's leaving upsets those who came after it.
  *close({ context, all: [first, second, third, ...crowd] }) {
    yield* context.together(crowd.map(leave));
    for (const connection of [third, second, first]) if (connection) yield* leave(connection);
  },
});
