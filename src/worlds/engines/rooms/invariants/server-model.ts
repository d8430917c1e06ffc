import type { Violate } from '../../../checker.js';
import type { ChatMessage, EvictionNote } from '../notes.js';
import { peek, type Answer, type ClientModel, type Duty } from './client-model.js';
import { DeliveryModel, isSame } from './delivery-model.js';
import { LimitModel } from './limit-model.js';
import { RoomsModel } from './rooms-model.js';

/** The most rooms that the bundled servers let one connection be in. */
export const MAX_ROOMS_EACH = 100;

export interface ModelInput<S> {
  readonly settings: S;
  readonly violate: Violate;
  readonly saw: (what: string) => void;
}

/** What outlives a restart. */
export interface Stored {
  readonly passwords?: ReadonlyMap<string, string>;
  /** The accounts that are never dropped. */
  readonly kept?: ReadonlySet<string>;
  readonly rooms?: ReadonlyMap<string, readonly { readonly user: string; readonly text: string }[]>;
}

/**
 * A server from its start to its stop, as the spec describes it. Each protocol adds what its
 * requests call for. Requests take effect in the order in which the server read them.
 *
 * Where a spec is silent, a model names what the world's page chose. Any server may do otherwise,
 * but for one that has noted that it keeps to the page.
 */
export abstract class ServerModel<S extends object, Q, R> {
  nowMs = 0;
  keepsToPage = false;
  /** It keeps to the page's shares too. */
  isFair = false;
  readonly deliveries: DeliveryModel;
  protected readonly rooms = new RoomsModel<ClientModel<R>>();
  protected readonly roomLimit: LimitModel<ClientModel<R>>;
  protected readonly settings: S;
  protected readonly violate: Violate;
  protected readonly saw: (what: string) => void;
  private readonly names = new RoomsModel<ClientModel<R>>();

  constructor({ settings, violate, saw }: ModelInput<S>) {
    this.settings = settings;
    this.violate = violate;
    this.saw = saw;
    const maxRooms = 'maxRooms' in settings ? Number(settings.maxRooms) : Infinity;
    this.roomLimit = new LimitModel('room', maxRooms, () => this.rooms.size);
    this.deliveries = new DeliveryModel(violate);
  }

  abstract serve(client: ClientModel<R>, request: Q): Duty<R>;

  /** What another user said, if the reply passes that on. */
  abstract deliveryIn(reply: R, to: ClientModel<R>): ChatMessage | undefined;

  protected abstract isError(reply: R): boolean;

  /** Judges every reply by itself. True for one that needs no request, and no more judging. */
  inspect?(client: ClientModel<R>, reply: R): boolean;

  /** The invariant that this reply breaks when it is not due, if it has one of its own. */
  unowedBreaks?(reply: R): string | undefined;

  /** The server has shut down with these connections open. */
  shutDown?(clients: readonly ClientModel<R>[]): void;

  stored?(): Stored;

  /** The server has come back, and has not said yet whether with what it stored. */
  mayRestore?(stored: Stored): void;

  /** The server has come back with what it stored in its last life. */
  restore?(stored: Stored): void;

  evict({ name }: EvictionNote): void {
    this.roomLimit.checkEviction(name, this.violate);
    this.rooms.remove(name);
    this.saw('an empty room makes way');
  }

  /** The user is gone, by its own word or with its connection. */
  depart(client: ClientModel<R>): void {
    this.names.leaveAll(client);
    for (const room of [...this.rooms.leaveAll(client), ...this.roomLimit.heldBy(client)])
      if (this.rooms.countIn(room) === 0) this.roomLimit.release(room);
  }

  /** The server must close the connection, or only may. */
  dismiss(client: ClientModel<R>, must = true): void {
    if (must) client.dismissedMs ??= this.nowMs;
    else client.isOver = true;
    client.mayBeClosed = true;
    this.depart(client);
  }

  protected named(name: string): ClientModel<R>[] {
    return this.names.membersOf(name);
  }

  protected rename(client: ClientModel<R>, name: string): void {
    this.names.leaveAll(client);
    this.names.join(name, client);
    client.name = name;
  }

  protected namesIn(room: string): string[] {
    return this.rooms.membersOf(room).map(({ name }) => name);
  }

  protected enter(client: ClientModel<R>, room: string): void {
    if (this.rooms.countIn(room) === 0) this.roomLimit.hold(client, room);
    this.rooms.join(room, client);
  }

  protected exit(client: ClientModel<R>, room: string): void {
    if (this.rooms.has(room, client) && this.rooms.countIn(room) === 1)
      this.roomLimit.release(room);
    this.rooms.leave(room, client);
  }

  /** The client asks for one more room or account. True if it is refused so. */
  protected *exceeds(
    limit: LimitModel<ClientModel<R>>,
    client: ClientModel<R>,
    refusal: Answer<R>,
  ): Duty<R, boolean> {
    const isSpent = limit.isSpent(client);
    if (!this.isFair) {
      const mayRefuse = limit.isFull || (isSpent && !this.keepsToPage);
      return mayRefuse && (yield* this.declines(refusal));
    }
    const isRefused = refusal.fits(yield peek(refusal));
    const one = `a new ${limit.what}`;
    if (isSpent && !isRefused)
      this.violate('fair-share', `${client.link} was not refused ${one}, beyond its share`);
    if (isRefused && !isSpent)
      this.violate('space-returns', `${client.link} was refused ${one}, though not all are in use`);
    if (isRefused) yield refusal;
    return isRefused;
  }

  protected isFull(room: string, client: ClientModel<R>, roomSize: number): boolean {
    const { rooms } = this;
    if (rooms.has(room, client)) return false;
    return rooms.countIn(room) >= roomSize || rooms.roomsOf(client).length >= MAX_ROOMS_EACH;
  }

  protected tell(clients: readonly ClientModel<R>[], message: ChatMessage): void {
    for (const { link } of clients) this.deliveries.expect(link, message, this.nowMs);
  }

  /** Unlike the page's server, another may pass this on. */
  protected mayTell(clients: readonly ClientModel<R>[], message: ChatMessage): void {
    for (const client of this.keepsToPage ? [] : clients) {
      client.allow((reply) => {
        const told = this.deliveryIn(reply, client);
        return told?.from === message.from && isSame(told, message);
      });
    }
  }

  /** The page refuses the request so. Another server must give an error too, in any words. */
  protected *refuses(refusal: Answer<R>): Duty<R> {
    yield this.keepsToPage ? refusal : { what: 'an error', fits: (reply) => this.isError(reply) };
  }

  /** The page refuses the request so, or ignores it. Another server may give any error or none, or close. */
  protected *rejects(client: ClientModel<R>, refusal?: Answer<R>): Duty<R> {
    if (this.keepsToPage) {
      if (refusal) yield refusal;
    } else {
      client.allow((reply) => this.isError(reply));
      client.mayBeClosed = true;
    }
  }

  /** The page refuses the request so. Another server may give any error, or serve it: then false. */
  protected *declines(refusal: Answer<R>): Duty<R, boolean> {
    if (!this.keepsToPage && !this.isError(yield peek(refusal))) return false;
    yield* this.refuses(refusal);
    return true;
  }

  /** A list of exactly these names, in any order, and in as many messages as it takes. */
  protected *lists(truth: readonly string[], namesIn: (reply: R) => string[] | undefined): Duty<R> {
    const shown: string[] = [];
    const fits = (reply: R): boolean => namesIn(reply) !== undefined;
    do {
      if (shown.length > 0) this.saw('a list takes several messages');
      const invariant = shown.length > 0 ? 'true-lists' : undefined;
      const reply = yield { what: `a list of ${truth.length}`, fits, invariant };
      shown.push(...(namesIn(reply) ?? []));
    } while (shown.length < truth.length);
    this.checkList(shown, truth);
  }

  protected checkList(shown: readonly string[], truth: readonly string[]): void {
    const [got, wanted] = [shown, truth].map((names) => JSON.stringify(names.toSorted()));
    if (got !== wanted) this.violate('true-lists', `the server listed ${got}, not ${wanted}`);
  }
}
