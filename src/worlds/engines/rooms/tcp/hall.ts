import { NO_LIMITS, Rooms, type RoomRules } from '../rooms.js';

/** The most rooms that one connection is in. */
export const ROOMS_EACH = 100;

/** A connection, as the other sessions know it. */
export interface Guest<M> {
  name: string;
  tell(message: M): void;
  /** Asks its session to end. */
  dismiss(): void;
}

/** What the sessions of one server share. */
export class Hall<M> {
  readonly rooms: Rooms<Guest<M>>;
  private readonly names = new Rooms<Guest<M>>({ ...NO_LIMITS, lasting: false });

  constructor(rules: Omit<RoomRules, 'roomsEach'>) {
    this.rooms = new Rooms({ ...rules, roomsEach: ROOMS_EACH });
  }

  /** Those who go by this name. Some protocols allow several. */
  named(name: string): Guest<M>[] {
    return [...this.names.membersOf(name)];
  }

  namesIn(room: string): string[] {
    return Array.from(this.rooms.membersOf(room), ({ name }) => name);
  }

  rename(guest: Guest<M>, name: string): void {
    this.names.leaveAll(guest);
    this.names.join(name, guest);
    guest.name = name;
  }

  /** Tells everybody in the room but `sender`. */
  broadcast(room: string, sender: Guest<M>, message: M): void {
    for (const other of this.rooms.othersIn(room, sender)) other.tell(message);
  }

  /** The connection has ended, however that came about. */
  release(guest: Guest<M>): void {
    this.names.leaveAll(guest);
    this.rooms.leaveAll(guest);
  }
}
