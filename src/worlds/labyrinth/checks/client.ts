import { quoted } from '../../../actors/printable.js';
import { Mismatch, Skip, type Script } from '../../checking/check.js';
import { PATIENCE_MS, type TestConnection } from '../../checking/sockets.js';
import { measureReply, parseCommand, parseReply, textOf } from '../codec/index.js';
import type { Reply } from '../codec/messages.js';
import { Memory } from '../rules/knowledge.js';
import { insist, type Visit } from './exclusive.js';

export type Kind = Reply['type'];

/** Messages that may come before the one that a check waits for. */
const MAX_NEWS = 1000;
const RESPONSES: readonly Kind[] = ['helloReply', 'lookReply', 'succeed', 'fail'];

export function show(...replies: readonly Reply[]): string {
  return replies.map((reply) => quoted(textOf(reply))).join(', ') || 'nothing';
}

/** A scripted player, in either dialect. */
export class Visitor {
  readonly memory: Memory;
  /** All that it has heard since its last action. */
  news: Reply[] = [];
  /** The other player, who gives the turn straight back. */
  rival: Visitor | undefined;
  /** The rival's turn has ended, so a STARTTURN is on its way here. */
  private isNext = false;

  private constructor(
    readonly visit: Visit,
    readonly talk: TestConnection,
  ) {
    this.memory = new Memory(visit.settings);
  }

  static *connect(visit: Visit): Script<Visitor> {
    return new Visitor(visit, yield* visit.connect());
  }

  /** Alone in the game, with the turn and a first view. */
  static *first(visit: Visit): Script<Visitor> {
    const visitor = yield* Visitor.connect(visit);
    if (!(yield* visitor.hears(['startTurn']))) {
      throw new Skip('no turn came: somebody else is playing, or the game is stuck');
    }
    yield* visitor.look();
    return visitor;
  }

  /** Brings in a second player, and passes the turn round once so that both may speak. */
  *meetRival(): Script<Visitor> {
    const rival = yield* Visitor.connect(this.visit);
    yield* rival.ask('HELLO Rival', 'helloReply');
    [this.rival, rival.rival] = [rival, this];
    // The rival may stand in a part that is known already, so that must be searched anew.
    this.memory.cells.clear();
    for (const visitor of [rival, this]) {
      yield* visitor.takeTurn();
      yield* visitor.look();
    }
    return rival;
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
      const frame = yield* this.talk.tryRead(measureReply, timeoutMs);
      if (!frame) return undefined;
      const reply = parseReply(frame);
      if (reply.type === 'unknown' && reply.text === '') continue;
      this.memory.follow(reply);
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
    throw new Mismatch(expected, this.talk.isOpen ? `none in ${PATIENCE_MS} ms` : 'a close');
  }

  say(line: string): void {
    this.memory.follow(parseCommand(line));
    this.talk.send(`${line}\n`);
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
    if (this.memory.ending) return this.memory.view;
    this.say('LOOK');
    const reply = yield* this.expect('LOOKREPLY', ...RESPONSES, 'win', 'lose');
    insist(
      reply.type === 'lookReply' || this.memory.ending !== undefined,
      'LOOKREPLY',
      show(reply),
    );
    return this.memory.view;
  }

  *takeTurn(): Script {
    if (this.memory.hasTurn) return;
    const { rival } = this;
    if (rival && !rival.memory.ending && !this.isNext) {
      if (!rival.memory.hasTurn) yield* rival.expect('STARTTURN for the next player', 'startTurn');
      yield* rival.ask('ENDTURN', 'endOfTurn');
    }
    yield* this.expect('STARTTURN', 'startTurn');
  }

  /** Starts a turn with all of its action points. */
  *freshTurn(): Script {
    yield* this.takeTurn();
    yield* this.ask('ENDTURN', 'endOfTurn');
    yield* this.takeTurn();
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
