import type { Entry, Tagged } from '../../../../actors/journal.js';
import type { Checker, RunInfo, Violate } from '../../../world.js';
import { DeliveryModel } from '../invariants/delivery-model.js';
import type { ChatEvent } from '../notes.js';
import { NO_LIMITS, Rooms } from '../rooms.js';
import type { Interpreter } from './protocol.js';
import { Transit } from './transit.js';

const REAL_SLACK_MS = 500;

/** A connection, as its traffic shows it. */
export interface User<M> {
  readonly link: string;
  readonly peer: string;
  readonly interpreter: Interpreter<M>;
  name: string;
}

export interface Promises<M> {
  interpreter(): Interpreter<M>;
  /** Rooms outlive their members. */
  readonly lasting: boolean;
  /** Whoever speaks in a room gets a copy too. */
  readonly echoes?: boolean;
}

/**
 * Holds a server to its word: those whom it told that they are in a room must get what is said
 * there, and must be the ones that it lists. A world extends this with its own promises.
 */
export class Referee<M extends Tagged> implements Checker<M> {
  protected readonly ledger: DeliveryModel;
  protected readonly rooms: Rooms<User<M>>;
  protected readonly names = new Rooms<User<M>>({ ...NO_LIMITS, lasting: false });
  protected nowMs = 0;
  private readonly users = new Map<string, User<M>>();
  private readonly transit: Transit;
  private readonly slackMs: number;
  /** A list may come in several messages, so it is judged when something else happens. */
  private list: { user: User<M>; room: string | undefined; names: string[] } | undefined;

  constructor(
    private readonly promises: Promises<M>,
    runInfo: RunInfo,
    protected readonly violate: Violate,
  ) {
    this.ledger = new DeliveryModel(violate);
    this.transit = new Transit(violate);
    this.rooms = new Rooms({ ...NO_LIMITS, lasting: promises.lasting });
    this.slackMs = runInfo.real ? REAL_SLACK_MS : 0;
  }

  see(entry: Entry<M>): void {
    this.transit.see(entry);
    if (entry.host !== 'server') return;
    this.nowMs = entry.t;
    const user = 'link' in entry ? this.users.get(entry.link) : undefined;
    if (entry.type === 'sent' && user) {
      this.answered(user, entry.message, user.interpreter.answered(entry.message));
    } else if (entry.type === 'heard' && user) {
      this.judgeList();
      this.judgeAnswer(user);
      this.asked(user, entry.message, user.interpreter.asked(entry.message));
    } else if (entry.type === 'close' && user) {
      // A peer that does not read is reset in the middle of what it is being sent.
      if (entry.by === 'reset' && this.list?.user === user) this.list = undefined;
      if (entry.by !== 'reset') this.judgeAnswer(user);
      this.judgeList();
      this.ledger.checkDue(entry.t - this.slackMs, user.link);
      this.closed(user);
    } else if (entry.type === 'open') {
      const { link, peer } = entry;
      this.users.set(link, { link, peer, name: '', interpreter: this.promises.interpreter() });
    } else if (entry.type === 'stop') {
      this.end(entry.t);
      this.stopped();
    }
  }

  end(nowMs: number): void {
    this.judgeList();
    this.ledger.checkDue(nowMs - this.slackMs);
  }

  protected asked(user: User<M>, _request: M, news: readonly ChatEvent[]): void {
    for (const each of news) this.learn(user, each);
  }

  protected answered(user: User<M>, _reply: M, news: readonly ChatEvent[]): void {
    for (const each of news) this.learn(user, each);
  }

  protected closed(user: User<M>): void {
    this.users.delete(user.link);
    this.names.leaveAll(user);
    this.rooms.leaveAll(user);
    this.ledger.forget(user.link);
  }

  /** The server went down, and will come back knowing nothing. */
  protected stopped(): void {
    for (const room of this.rooms.names()) this.rooms.close(room);
    for (const user of this.users.values()) this.closed(user);
  }

  /** `from` is the name that the text bears. */
  protected said(user: User<M>, news: ChatEvent & { type: 'said' }, from = user.name): void {
    const { room, to = '', text } = news;
    if (room !== undefined && !this.rooms.has(room, user)) return;
    const audience = room === undefined ? this.names.membersOf(to) : this.rooms.membersOf(room);
    for (const other of audience) {
      const hears = other !== user || (room !== undefined && this.promises.echoes);
      if (hears) this.ledger.expect(other.link, { from, room, text }, this.nowMs);
    }
  }

  private learn(user: User<M>, news: ChatEvent): void {
    if (news.type === 'said') this.said(user, news);
    else if (news.type === 'told') this.ledger.deliver(user.link, news);
    else if (news.type === 'opened') this.rooms.open(news.room);
    else if (news.type === 'joined') this.rooms.join(news.room, user);
    else if (news.type === 'left') this.rooms.leave(news.room, user);
    else if (news.type === 'listed') {
      this.list ??= { user, room: news.room, names: [] };
      this.list.names.push(...news.names);
    } else if (news.type === 'named') {
      user.name = news.name;
      this.names.leaveAll(user);
      this.names.join(news.name, user);
    }
  }

  private judgeAnswer({ link, interpreter: { pending } }: User<M>): void {
    if (pending) this.violate('answered', `${link} got no answer to ${pending.type}`);
  }

  private judgeList(): void {
    if (!this.list) return;
    const { user, room, names } = this.list;
    this.list = undefined;
    const truth =
      room === undefined
        ? this.rooms.names()
        : Array.from(this.rooms.membersOf(room), ({ name }) => name);
    const [shown, real] = [names, truth].map((each) => each.sort().join(' '));
    if (shown === real) return;
    this.violate(
      'true-lists',
      `${user.link} was shown [${shown}] for ${room ?? 'rooms'}, not [${real}]`,
    );
  }
}
