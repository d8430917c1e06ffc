import { Demultiplexer } from '../../../../actors/demultiplexer.js';
import type { Host } from '../../../../actors/host.js';
import type { Tagged } from '../../../../actors/journal.js';
import type { Connection } from '../../../../actors/network.js';
import { quoted } from '../../../../actors/printable.js';
import type { EvictionNote } from '../notes.js';
import { Rooms, type RoomRules } from '../rooms.js';
import { ROOMS_EACH, shareOf } from '../settings.js';

/** A connection, as the other sessions know it. They are counted from 1. */
export type ClientId = number;

export type ServerRules = Omit<RoomRules, 'roomsEach' | 'share'>;

export function announceEviction(host: Host, what: EvictionNote['what'], name: string): void {
  const note: EvictionNote = { type: 'evicted', what, name };
  host.note(note);
  host.log(`is full, and has dropped the unused ${what} ${quoted(name)}`);
}

/** What the sessions of one server share. */
export class ServerState<M> {
  /** Some of it outlives a restart. */
  readonly stores: boolean = false;
  readonly rooms: Rooms<ClientId>;
  /** Messages on their way to each client. */
  readonly relayed = new Demultiplexer<ClientId, M>();
  /** Events on their way to each client's session. */
  readonly signals = new Demultiplexer<ClientId, Tagged>();
  readonly connections = new Map<ClientId, Connection>();
  private readonly names = new Rooms<ClientId>();

  constructor(
    rules: ServerRules,
    readonly host: Host,
  ) {
    const each = { roomsEach: ROOMS_EACH, share: shareOf(rules.maxRooms) };
    this.rooms = new Rooms({ ...rules, ...each }, (room) => this.evicted(room));
  }

  /** Those who go by this name. Some protocols allow several. */
  named(name: string): ClientId[] {
    return [...this.names.membersOf(name)];
  }

  /** Empty until the client has taken one. */
  nameOf(client: ClientId): string {
    const [name = ''] = this.names.roomsOf(client);
    return name;
  }

  isTakenByAnother(name: string, client: ClientId): boolean {
    return this.named(name).some((other) => other !== client);
  }

  /** Somebody wants this name. If its holder has died unheard, it is free for the next try. */
  probeHolders(name: string): void {
    for (const client of this.named(name)) this.connections.get(client)?.probePeer();
  }

  namesIn(room: string): string[] {
    return Array.from(this.rooms.membersOf(room), (client) => this.nameOf(client));
  }

  rename(client: ClientId, name: string): void {
    this.names.leaveAll(client);
    this.names.join(name, client);
  }

  tell(clients: Iterable<ClientId>, message: M): void {
    for (const client of clients) this.relayed.send(client, message);
  }

  /** Tells everybody in the room but `sender`. */
  broadcast(room: string, sender: ClientId, message: M): void {
    this.tell(this.rooms.othersIn(room, sender), message);
  }

  /** The connection has ended, however that came about. */
  release(client: ClientId): void {
    this.connections.delete(client);
    this.names.leaveAll(client);
    this.rooms.leaveAll(client);
  }

  protected evicted(room: string): void {
    announceEviction(this.host, 'room', room);
  }
}
