import type { Entry, Tagged } from '../../../../actors/journal.js';
import type { Checker, RunInfo, Violate } from '../../../checker.js';
import type { Interpreter, Protocol } from '../codec/index.js';
import type { ChatEvent } from '../notes.js';
import { NO_LIMITS, Rooms } from '../rooms.js';
import { DeliveryModel } from './delivery-model.js';
import { TransitChecker } from './transit-checker.js';

const REAL_SLACK_MS = 500;

export type Said = Extract<ChatEvent, { type: 'said' }>;

/** A connection, as its traffic shows it. */
export interface ClientModel {
  readonly link: string;
  readonly peer: string;
  readonly interpreter: Interpreter<Tagged>;
  name: string;
}

/**
 * Holds a server to its word: those whom it told that they are in a room must get what is said
 * there, and must be the ones that it lists. A world extends this with its own guarantees.
 */
export class ChatChecker<M extends Tagged> implements Checker<M> {
  /** Whether rooms outlive their members, and whether who speaks in one gets a copy too. */
  protected readonly guarantees = { lasting: true, echoes: false };
  protected readonly deliveries: DeliveryModel;
  protected readonly rooms = new Rooms<ClientModel>({ ...NO_LIMITS, lasting: true });
  protected readonly names = new Rooms<ClientModel>();
  protected nowMs = 0;
  private readonly users = new Map<string, ClientModel>();
  private readonly transit: TransitChecker;
  private readonly slackMs: number;
  /** A list may come in several messages, so it is checked when something else happens. */
  private list: { user: ClientModel; room: string | undefined; names: string[] } | undefined;

  constructor(
    private readonly protocol: Protocol<never, M>,
    runInfo: RunInfo,
    protected readonly violate: Violate,
  ) {
    this.deliveries = new DeliveryModel(violate);
    this.transit = new TransitChecker(violate);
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
      this.users.set(link, { link, peer, name: '', interpreter: this.protocol.interpreter() });
    } else if (entry.type === 'stop') {
      this.end(entry.t);
      this.stopped();
    }
  }

  end(nowMs: number): void {
    this.checkList();
    this.deliveries.checkDue(nowMs - this.slackMs);
  }

  protected asked(user: ClientModel, _request: M, events: ChatEvent[]): void {
    for (const each of events) this.learn(user, each);
  }

  protected answered(user: ClientModel, _reply: M, events: ChatEvent[]): void {
    for (const each of events) this.learn(user, each);
  }

  protected closed(user: ClientModel): void {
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
  protected said(user: ClientModel, event: Said, from = user.name): void {
    const { room, to = '', text } = event;
    if (room !== undefined && !this.rooms.has(room, user)) return;
    const audience = room === undefined ? this.names.membersOf(to) : this.rooms.membersOf(room);
    for (const other of audience) {
      const hears = other !== user || (room !== undefined && this.guarantees.echoes);
      if (hears) this.deliveries.expect(other.link, { from, room, text }, this.nowMs);
    }
  }

  private learn(user: ClientModel, event: ChatEvent): void {
    if (event.type === 'said') this.said(user, event);
    else if (event.type === 'told') this.deliveries.deliver(user.link, event);
    else if (event.type === 'opened') this.rooms.open(event.room);
    else if (event.type === 'joined') this.rooms.join(event.room, user);
    else if (event.type === 'left') this.rooms.leave(event.room, user);
    else if (event.type === 'listed') {
      this.list ??= { user, room: event.room, names: [] };
      this.list.names.push(...event.names);
    } else if (event.type === 'named') {
      user.name = event.name;
      this.names.leaveAll(user);
      this.names.join(event.name, user);
    }
  }

  private checkAnswer({ link, interpreter: { pending } }: ClientModel): void {
    if (pending) this.violate('answered', `${link} got no answer to ${pending.type}`);
  }

  private checkList(): void {
    if (!this.list) return;
    const { user, room, names } = this.list;
    this.list = undefined;
    const exists = (each: string) => this.guarantees.lasting || this.rooms.membersOf(each).size > 0;
    const truth =
      room === undefined
        ? this.rooms.names().filter(exists)
        : Array.from(this.rooms.membersOf(room), ({ name }) => name);
    const [shown, real] = [names, truth].map((each) => each.sort().join(' '));
    const detail = `${user.link} was shown [${shown}] for ${room ?? 'rooms'}, not [${real}]`;
    if (shown !== real) this.violate('true-lists', detail);
  }
}
