import { NO_LIMITS, Rooms, type RoomRules } from '../rooms.js';
import { ROOMS_EACH } from '../settings.js';

/** A connection, as the other sessions know it. */
export interface ClientRecord<M> {
  name: string;
  tell(message: M): void;
  /** Asks its session to end. */
  dismiss(): void;
}

/** What the sessions of one server share. */
export class ServerState<M> {
  readonly rooms: Rooms<ClientRecord<M>>;
  private readonly names = new Rooms<ClientRecord<M>>({ ...NO_LIMITS, lasting: false });

  constructor(rules: Omit<RoomRules, 'roomsEach'>) {
    this.rooms = new Rooms({ ...rules, roomsEach: ROOMS_EACH });
  }

  /** Those who go by this name. Some protocols allow several. */
  named(name: string): ClientRecord<M>[] {
    return [...this.names.membersOf(name)];
  }

  namesIn(room: string): string[] {
    return Array.from(this.rooms.membersOf(room), ({ name }) => name);
  }

  rename(client: ClientRecord<M>, name: string): void {
    this.names.leaveAll(client);
    this.names.join(name, client);
    client.name = name;
  }

  /** Tells everybody in the room but `sender`. */
  broadcast(room: string, sender: ClientRecord<M>, message: M): void {
    for (const other of this.rooms.othersIn(room, sender)) other.tell(message);
  }

  /** The connection has ended, however that came about. */
  release(client: ClientRecord<M>): void {
    this.names.leaveAll(client);
    this.rooms.leaveAll(client);
  }
}
