import { endingWith } from '../../../actors/framing.js';
import { quoted } from '../../../actors/printable.js';
import type { ClientContext } from '../../checking/client-check.js';
import { insist, Mismatch, sleep, type Script } from '../../checking/script.js';
import type { TestConnection } from '../../checking/sockets.js';
import { isAction, parseCommand, textOf, type Action, type Command, type Reply } from '../codec.js';
import { boardOf, look, playerWith, type Board, type Player } from '../rules/board.js';
import { actionPointsOf, join, perform } from '../rules/index.js';
import { parseMap } from '../rules/map-file.js';
import type { Settings } from '../settings.js';

/** Between writes, so that only the check for it puts two messages in one read. */
const GAP_MS = 10;
/** How long a client may take over each step. */
const STEP_MS = 5000;
/** A command that comes this soon after a message may have crossed it on the way. */
const CROSSING_MS = 500;
/** How long a client is watched for what it must not send. */
const WATCH_MS = 1500;
/** A typed client may read its input to the end before it notices anything. */
const TYPED_EXIT_MS = 30_000;
const MAX_COMMANDS = 10_000;

/** There is always gold in sight. Only a check's script ends the game. */
const ROOM = ['G..G..G', '.......', '..G.G..', 'G.....G', '..G.G..', '.......', 'G..G..E'];
const START = { x: 3, y: 3 };
const ID = 1;

/** The spec's rules for a client. */
export const RULES = {
  form: 'A client sends only the commands of the protocol',
  hello: 'HELLO is sent at most once, before any other command',
  early: 'LOOK and SHOUT wait for the first STARTTURN or CHANGE',
  turn: 'MOVE, ATTACK and PICKUP are sent only in the player’s turn',
  lost: 'After LOSE a client sends only SHOUT',
};
export type Rule = keyof typeof RULES;

/** The ways in which a server may be awkward. */
export interface Quirks {
  readonly rows?: readonly string[];
  /** Puts messages on the wire, each with its line end. */
  readonly write?: (connection: TestConnection, messages: readonly string[]) => Script;
  /** Changes what a command gets. */
  readonly reply?: (replies: readonly Reply[], command: Command) => readonly Reply[];
  /** Gives the FAIL for an action that is not to be carried out. */
  readonly refuse?: (action: Action) => Reply | undefined;
}

/** A scripted server with one player in an open room. It notes each broken rule, and plays on. */
export class TestServer {
  private readonly offences = new Map<Rule, string>();
  private board: Board;
  private points = 0;
  private commands = 0;
  /** Actions in its turn. A typed client does as it is told, so for it LOOK and SHOUT count too. */
  private steps = 0;
  private hasSpoken = false;
  private mayLook = false;
  private hasTurn = false;
  private isOut = false;
  /** Until then, the client may not know that its turn or its game is over. */
  private crossingUntilMs = -Infinity;

  private constructor(
    private readonly context: ClientContext<Settings>,
    readonly connection: TestConnection,
    private readonly quirks: Quirks,
  ) {
    const maze = parseMap(['win 6', ...(quirks.rows ?? ROOM)].join('\n'));
    this.board = join(boardOf(maze, context.settings), ID, START).board;
  }

  static *accept(context: ClientContext<Settings>, quirks: Quirks = {}): Script<TestServer> {
    return new TestServer(context, yield* context.accept(), quirks);
  }

  get goal(): Reply {
    return { type: 'goal', gold: this.board.maze.goal };
  }

  get player(): Player {
    const player = playerWith(this.board, ID);
    if (!player) throw new Error('the player has left the board');
    return player;
  }

  greet(): Script {
    return this.say(this.goal, { type: 'startTurn' });
  }

  *say(...replies: readonly Reply[]): Script {
    const { dialect } = this.context.settings;
    const messages = replies.map((reply) => `${textOf(reply, dialect)}\n`);
    yield* (this.quirks.write ?? oneByOne)(this.connection, messages);
    for (const { type } of replies) {
      this.mayLook ||= type === 'startTurn' || type === 'change';
      this.isOut ||= type === 'lose' || type === 'win';
      if (type === 'startTurn')
        [this.hasTurn, this.points] = [true, actionPointsOf(this.board, this.player)];
      if (type === 'endOfTurn' || type === 'lose' || type === 'win')
        [this.hasTurn, this.crossingUntilMs] = [false, this.nowMs + CROSSING_MS];
    }
  }

  /** Serves the client for this many more steps. `when` finishes the sentence "it should play on…". */
  *play(steps: number, when: string, diagnosis?: string): Script {
    const before = this.steps;
    if (yield* this.serveSteps(steps)) return;
    const noun = this.context.isTyped ? 'commands' : 'actions';
    const got = `${this.steps - before}, then ${yield* this.whatStoppedIt()}`;
    throw new Mismatch(`${steps} ${noun} ${when}`, got, diagnosis);
  }

  /** Says whether the client took that many more steps. */
  *serveSteps(steps: number): Script<boolean> {
    for (let left = steps; left > 0; left--) {
      const before = this.steps;
      if (!(yield* this.serve(STEP_MS, () => this.steps > before))) return false;
    }
    return true;
  }

  /** Serves the client for long enough to see what it does. */
  *watch(): Script {
    yield* this.serve(WATCH_MS);
  }

  /** Serves the client until whatever it has sent so far is no longer on its way. */
  *settle(): Script {
    yield* this.serve(CROSSING_MS);
  }

  expectKept(rule: Rule): void {
    const line = this.offences.get(rule);
    if (line !== undefined) throw new Mismatch('no such command', quoted(line), RULES[rule]);
  }

  /** A process that crashes shows it only by its status. */
  expectNoCrash(): void {
    const { exit } = this.context;
    insist(!exit?.status, 'a client that plays on', `one that ${exit?.text}`);
  }

  *expectEnd(how: 'close' | 'reset' = 'close'): Script {
    const { context } = this;
    this.connection.socket[how]();
    yield* context.expectExit(
      'the connection is gone',
      context.isTyped ? TYPED_EXIT_MS : undefined,
    );
  }

  private get nowMs(): number {
    return this.context.host.clock.now();
  }

  private *serve(ms: number, isDone = (): boolean => false): Script<boolean> {
    const endMs = this.nowMs + ms;
    while (!isDone() && this.nowMs < endMs) {
      const frame = yield* this.connection.tryRead(endingWith('\n'), endMs - this.nowMs);
      if (!frame) break;
      insist(++this.commands <= MAX_COMMANDS, 'a few commands', `over ${MAX_COMMANDS}`);
      const command = parseCommand(frame.toString());
      const rule = this.ruleBrokenBy(command);
      if (rule && !this.offences.has(rule)) this.offences.set(rule, frame.toString().trimEnd());
      const replies = this.repliesTo(command);
      this.hasSpoken = true;
      yield* this.say(...(this.quirks.reply?.(replies, command) ?? replies));
    }
    return isDone();
  }

  private ruleBrokenBy(command: Command): Rule | undefined {
    const { type } = command;
    // An empty line harms nobody.
    if (type === 'invalid') return command.text === '' ? undefined : 'form';
    if (type === 'hello') return this.hasSpoken ? 'hello' : undefined;
    if (this.nowMs < this.crossingUntilMs) return undefined;
    if (this.isOut) return type === 'shout' ? undefined : 'lost';
    if (type === 'look' || type === 'shout') return this.mayLook ? undefined : 'early';
    // The spec does not say when ENDTURN may be sent.
    return this.hasTurn || type === 'endTurn' ? undefined : 'turn';
  }

  private repliesTo(command: Command): readonly Reply[] {
    if (this.isOut) return [];
    if (command.type === 'hello') return [{ type: 'helloReply', name: command.name }];
    if (command.type === 'invalid')
      return command.text ? [{ type: 'fail', text: command.rule }] : [];
    if (!isAction(command)) {
      this.steps += Number(this.context.isTyped);
      return command.type === 'look' ? look(this.board, ID) : [];
    }
    if (!this.hasTurn) return [{ type: 'fail', text: 'It is not your turn' }];
    this.steps++;
    const refusal = this.quirks.refuse?.(command);
    if (refusal) return [refusal];
    const { board, news, cost } = perform(this.board, this.player, command, false);
    this.board = board;
    this.points -= cost;
    const replies = news.map(({ reply }) => reply);
    return this.points > 0 ? replies : [...replies, { type: 'endOfTurn' }, { type: 'startTurn' }];
  }

  private *whatStoppedIt(): Script<string> {
    const { unread, isOpen } = this.connection;
    if (unread.length > 0) return `${quoted(unread)} with no line end`;
    if (isOpen) return `none for ${STEP_MS} ms`;
    // Its exit is reported a little after its close.
    yield* sleep(CROSSING_MS);
    const { exit } = this.context;
    return exit ? `it ${exit.text}` : 'a close';
  }
}

function* oneByOne(connection: TestConnection, messages: readonly string[]): Script {
  for (const message of messages) {
    // A client that is ahead is caught up with, or its commands would seem later than they were.
    if (connection.unread.length === 0) yield* sleep(GAP_MS);
    connection.send(message);
  }
}
