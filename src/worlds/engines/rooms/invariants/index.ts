import type { Entry, Tagged } from '../../../../actors/journal.js';
import type { Checker, RunInfo, Violate } from '../../../world.js';
import type { Interpreter } from '../codec/index.js';
import type { ChatEvent } from '../notes.js';
import { NO_LIMITS, Rooms } from '../rooms.js';
import { DeliveryModel } from './delivery-model.js';
import { TransitChecker } from './transit-checker.js';

const REAL_SLACK_MS = 500;

/** A connection, as its traffic shows it. */
export interface ClientModel<M> {
  readonly link: string;
  readonly peer: string;
  readonly interpreter: Interpreter<M>;
  name: string;
}

export interface Guarantees<M> {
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
export class ChatChecker<M extends Tagged> implements Checker<M> {
  protected readonly deliveries: DeliveryModel;
  protected readonly rooms: Rooms<ClientModel<M>>;
  protected readonly names = new Rooms<ClientModel<M>>({ ...NO_LIMITS, lasting: false });
  protected nowMs = 0;
  private readonly users = new Map<string, ClientModel<M>>();
  private readonly transit: TransitChecker;
  private readonly slackMs: number;
  /** A list may come in several messages, so it is checked when something else happens. */
  private list: { user: ClientModel<M>; room: string | undefined; names: string[] } | undefined;

  constructor(
    private readonly guarantees: Guarantees<M>,
    runInfo: RunInfo,
    protected readonly violate: Violate,
  ) {
    this.deliveries = new DeliveryModel(violate);
    this.transit = new TransitChecker(violate);
    this.rooms = new Rooms({ ...NO_LIMITS, lasting: guarantees.lasting });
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
      this.checkList();
      this.checkAnswer(user);
      this.asked(user, entry.message, user.interpreter.asked(entry.message));
    } else if (entry.type === 'close' && user) {
      // A peer that does not read is reset in the middle of what it is being sent.
      if (entry.by === 'reset' && this.list?.user === user) this.list = undefined;
      if (entry.by !== 'reset') this.checkAnswer(user);
      this.checkList();
      this.deliveries.checkDue(entry.t - this.slackMs, user.link);
      this.closed(user);
    } else if (entry.type === 'open') {
      const { link, peer } = entry;
      this.users.set(link, { link, peer, name: '', interpreter: this.guarantees.interpreter() });
    } else if (entry.type === 'stop') {
      this.end(entry.t);
      this.stopped();
    }
  }

  end(nowMs: number): void {
    this.checkList();
    this.deliveries.checkDue(nowMs - this.slackMs);
  }

  protected asked(user: ClientModel<M>, _request: M, events: readonly ChatEvent[]): void {
    for (const each of events) this.learn(user, each);
  }

  protected answered(user: ClientModel<M>, _reply: M, events: readonly ChatEvent[]): void {
    for (const each of events) this.learn(user, each);
  }

  protected closed(user: ClientModel<M>): void {
    this.users.delete(user.link);
    this.names.leaveAll(user);
    this.rooms.leaveAll(user);
    this.deliveries.forget(user.link);
  }

  /** The server went down, and will come back knowing nothing. */
  protected stopped(): void {
    for (const room of this.rooms.names()) this.rooms.close(room);
    for (const user of this.users.values()) this.closed(user);
  }

  /** `from` is the name that the text bears. */
  protected said(
    user: ClientModel<M>,
    events: ChatEvent & { type: 'said' },
    from = user.name,
  ): void {
    const { room, to = '', text } = events;
    if (room !== undefined && !this.rooms.has(room, user)) return;
    const audience = room === undefined ? this.names.membersOf(to) : this.rooms.membersOf(room);
    for (const other of audience) {
      const hears = other !== user || (room !== undefined && this.guarantees.echoes);
      if (hears) this.deliveries.expect(other.link, { from, room, text }, this.nowMs);
    }
  }

  private learn(user: ClientModel<M>, events: ChatEvent): void {
    if (events.type === 'said') this.said(user, events);
    else if (events.type === 'told') this.deliveries.deliver(user.link, events);
    else if (events.type === 'opened') this.rooms.open(events.room);
    else if (events.type === 'joined') this.rooms.join(events.room, user);
    else if (events.type === 'left') this.rooms.leave(events.room, user);
    else if (events.type === 'listed') {
      this.list ??= { user, room: events.room, names: [] };
      this.list.names.push(...events.names);
    } else if (events.type === 'named') {
      user.name = events.name;
      this.names.leaveAll(user);
      this.names.join(events.name, user);
    }
  }

  private checkAnswer({ link, interpreter: { pending } }: ClientModel<M>): void {
    if (pending) this.violate('answered', `${link} got no answer to ${pending.type}`);
  }

  private checkList(): void {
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
