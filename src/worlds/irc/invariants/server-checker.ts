// One server is judged by running a model of the RFC beside it. Each line that the server has read
// is applied to the model when flood control lets it through, which makes lines due on connections.
// What the server sends there is then held against them.
//
// The RFC leaves much open, and the journal does not always show in which order a server took two
// lines. The model then goes on in doubt. If the server agrees with it, the doubt passes. If not,
// that is no fault, but the model no longer knows the server's tables, and stops.
import type { Entry, Tagged } from '../../../actors/journal.js';
import type { Violate } from '../../checker.js';
import type { Note } from '../notes.js';
import { lose } from './changes.js';
import { obey, RULES } from './commands/index.js';
import { Deadlines } from './deadlines.js';
import { Inbox } from './inbox.js';
import {
  isNumeric,
  isSpeech,
  LINE_BYTES,
  LineReader,
  nickIn,
  parse,
  same,
  type Line,
} from './lines.js';
import type { Peer, ServerModel } from './model.js';
import { CLOSE, Outbox, type Fault } from './outbox.js';
import { greet, register } from './registration.js';
import { relay } from './relay.js';

/** How long a server with a flood control of its own may take to answer. */
const PATIENCE_MS = 30_000;
/** On sockets, how long the lines of one step may take. */
const STEP_MS = 1000;
/** The commands whose order can matter to other users. */
const CHANGING = /^(NICK|USER|QUIT|JOIN|PART|MODE|TOPIC|INVITE|KICK|KILL|AWAY|SERVER|SQUIT)$/;

interface Connection {
  readonly name: string;
  readonly peer: Peer;
  readonly inbox: Inbox;
  readonly outgoing: LineReader;
  readonly deadlines: Deadlines;
}

export class ServerChecker {
  /** The model has lost track of the server. */
  isLost = false;
  /** Counts the steps that may have changed the model's tables. */
  changes = 0;
  private readonly connections = new Map<string, Connection>();
  private readonly throttled = new Set<Connection>();
  /** The last line that was applied, until the server has sent anything. */
  private unanswered: { peer: Peer; command: string } | undefined;
  private released: { connection: Connection; atMs: number } | undefined;
  /** It stands unless the server stops at this very moment. */
  private fault: Fault | undefined;

  constructor(
    private readonly host: string,
    readonly model: ServerModel,
    private readonly violate: Violate,
  ) {}

  see(entry: Entry<Tagged, Note>): void {
    if (entry.type === 'note') this.model.isStrict = true;
    if (entry.type === 'note' && entry.note.type === 'keepsCharacters')
      this.model.keepsCharacters = true;
    if (this.isLost && entry.type === 'note') this.changes++;
    if (this.isLost || !/^(open|read|sent|close)$/.test(entry.type) || !('link' in entry)) return;
    if (entry.t > this.model.nowMs || entry.type === 'read') this.settle(entry.t);
    const connection = this.connections.get(entry.link);
    if (entry.type !== 'sent') this.noteTie(entry.type === 'close' ? connection : undefined);
    if (entry.type === 'open') this.open(entry.link, entry.peer, entry.remote.host, entry.dialled);
    if (!connection) return;
    if (entry.type === 'read') this.read(connection, entry.bytes);
    else if (entry.type === 'sent')
      for (const text of connection.outgoing.take(entry.bytes)) this.sent(connection, parse(text));
    else if (entry.type === 'close') {
      this.connections.delete(entry.link);
      this.closed(connection, entry.by === 'self');
    }
  }

  end(nowMs: number): void {
    if (this.isLost) return;
    this.judge(nowMs);
    for (const connection of this.connections.values())
      this.time(connection, (each) => each.overdue(nowMs));
    this.judge(nowMs);
  }

  /** Judges the step that is over, and applies the lines that flood control has let through since. */
  private settle(nowMs: number): void {
    const { model } = this;
    this.judge(nowMs);
    for (;;) {
      const [next] = [...this.throttled].sort((a, b) => a.inbox.dueMs - b.inbox.dueMs);
      if (!next || next.inbox.dueMs > nowMs) break;
      model.nowMs = Math.max(model.nowMs, next.inbox.dueMs);
      this.noteTie(next);
      this.released = { connection: next, atMs: model.nowMs };
      this.work(next);
      if (model.nowMs < nowMs) this.judge(nowMs);
    }
    model.nowMs = nowMs;
  }

  /** Call it only between two steps of the server. */
  judge(nowMs: number): void {
    const { model } = this;
    const sentByMs = model.real ? nowMs - STEP_MS : nowMs;
    const dueByMs = model.isExact ? nowMs : nowMs - PATIENCE_MS;
    for (const outbox of model.unsettled) {
      this.fault ??= outbox.settle(model.isStrict, sentByMs, dueByMs);
      if (outbox.isEmpty) model.unsettled.delete(outbox);
    }
    if (this.fault && !this.isLost) {
      this.isLost = true;
      if (model.doubtMs === undefined)
        this.violate(this.fault.invariant, `${this.host} ${this.fault.detail}`);
    }
    if (!model.isExact && this.throttled.size > 0) model.doubtMs = nowMs;
    else if ((model.doubtMs ?? Infinity) < sentByMs && model.isAnswered) model.doubtMs = undefined;
  }

  /** A held line is due at this same moment, and nothing shows which came first. */
  private noteTie(other: Connection | undefined): void {
    const { released, model } = this;
    if (released?.atMs === model.nowMs && released.connection !== other)
      model.doubtMs = model.nowMs;
  }

  private open(link: string, name: string, address: string, dialled: boolean): void {
    const { model } = this;
    const peer = {
      address: address.replace(/^:/, '0:'),
      dialled,
      outbox: new Outbox(name),
      claims: {},
    };
    const deadlines = new Deadlines(model.nowMs, model.settings.ping);
    const ways = { inbox: new Inbox(), outgoing: new LineReader() };
    this.connections.set(link, { name, peer, deadlines, ...ways });
    model.peers.add(peer);
    if (dialled) greet(model, peer);
  }

  private read(connection: Connection, bytes: Buffer): void {
    const { inbox, peer } = connection;
    inbox.add(bytes, () => this.work(connection));
    if (inbox.isExcessive && this.model.isStrict && this.model.peers.has(peer))
      this.model.owe(peer, { command: CLOSE, params: [] });
  }

  /** Applies the lines that flood control lets through. It begins with registration. */
  private work(connection: Connection): void {
    const { model } = this;
    const { peer, inbox } = connection;
    while (inbox.dueMs <= model.nowMs && model.peers.has(peer)) {
      const text = inbox.take(model.nowMs, peer.user ? model.settings.floodPenalty : 0);
      if (text.length > LINE_BYTES) model.choose();
      this.apply(connection, parse(model.cut(text, LINE_BYTES)));
    }
    if (inbox.dueMs === Infinity || !model.peers.has(peer))
      return void this.throttled.delete(connection);
    this.throttled.add(connection);
    if (!model.isExact) model.doubtMs = model.nowMs;
    model.saw('flood control holds a line back');
  }

  private apply(connection: Connection, line: Line): void {
    const { model, unanswered } = this;
    const { peer } = connection;
    const { user, server } = peer;
    const { command, prefix, params } = line;
    if (!RULES.has(command) && !isNumeric(command)) {
      if (!user || !/^[A-Z]+$/.test(command)) model.choose();
      if (user && command) model.reply(user, '421', /^[A-Z]+$/.test(command) ? command : undefined);
      return;
    }
    this.time(connection, (deadlines) => deadlines.heard(model.nowMs));
    if (
      unanswered &&
      unanswered.peer !== peer &&
      [unanswered.command, command].some((each) => CHANGING.test(each))
    )
      model.choose();
    if (!isSpeech(command)) this.changes++;
    if (server) relay(model, peer, server, line);
    else if (!user) register(model, peer, line);
    // 2.3: a client's only prefix is its own nickname.
    else if (prefix === undefined || same(nickIn(prefix), user.nick))
      obey(model, user, command, params);
    connection.deadlines.isRegistered ||= Boolean(peer.user ?? peer.server);
    if (model.unsettled.size > 0) this.unanswered = { peer, command };
  }

  private sent(connection: Connection, line: Line): void {
    const { model } = this;
    const { peer } = connection;
    const { command, prefix } = line;
    this.unanswered = undefined;
    // Another server's name may not be the one in the settings.
    const isOwn =
      prefix === undefined || (!prefix.includes('!') && (prefix.includes('.') || !peer.server));
    if (command === 'PING' && isOwn)
      return this.time(connection, (each) => each.pinged(model.nowMs));
    // A server may tell its users whatever it likes.
    if (command === 'NOTICE' && (peer.server ? model.server(prefix ?? '') : isOwn)) return;
    if (command === 'ERROR' && model.peers.has(peer)) return this.dropped(connection);
    if (command === 'ERROR' && !model.isStrict) return;
    peer.outbox.add(line, model.nowMs);
    model.unsettled.add(peer.outbox);
  }

  /** The server ends a connection, and no line has asked it to. */
  private dropped(connection: Connection): void {
    const { model } = this;
    const { peer } = connection;
    this.noteTie(connection);
    if (!connection.inbox.isExcessive) {
      // Whether links that are refused come about in the end is for `splits-heal` to say.
      const isRefusal = peer.server && connection.deadlines.heardMs === model.nowMs;
      if (isRefusal) peer.outbox.forgive();
      else this.time(connection, (deadlines) => deadlines.dropped(model.nowMs));
      if (model.isExact && !isRefusal) model.saw('a silent connection is closed');
    }
    if (!connection.inbox.isExcessive || !model.isStrict)
      model.owe(peer, { command: CLOSE, params: [] });
    this.lose(connection);
  }

  private closed(connection: Connection, isBySelf: boolean): void {
    const { model } = this;
    const { peer } = connection;
    if (isBySelf && model.peers.has(peer)) this.dropped(connection);
    if (isBySelf) {
      // Of users who are dropped together, none need hear of the others.
      this.fault ??= peer.outbox.settle(model.isStrict, -1, -1);
      peer.outbox.forgive('QUIT');
      peer.outbox.add({ text: CLOSE, prefix: undefined, command: CLOSE, params: [] }, model.nowMs);
      return void model.unsettled.add(peer.outbox);
    }
    this.abandoned(connection);
    this.lose(connection);
  }

  /** What the peer did not stay for is owed no more. */
  private abandoned(connection: Connection): void {
    const { model } = this;
    const { outbox } = connection.peer;
    this.time(connection, (deadlines) => deadlines.overdue(model.nowMs));
    this.fault ??= outbox.settle(model.isStrict, -1, -1);
    if (!outbox.isAnswered) model.doubtMs = model.nowMs;
    outbox.forgive();
  }

  private lose(connection: Connection): void {
    this.changes++;
    this.throttled.delete(connection);
    lose(this.model, connection.peer);
  }

  /** Times are this world's choice, and are known only in memory. */
  private time(
    { name, deadlines }: Connection,
    check: (deadlines: Deadlines) => string | undefined,
  ): void {
    const wrong = check(deadlines);
    if (wrong && this.model.isExact)
      this.fault ??= { invariant: 'time-out', detail: `${wrong} (${name})` };
  }
}
