import { SharedLimit } from '../shared-limit.js';

export interface RoomRules {
  readonly maxRooms: number;
  /**
   * With a share, a room counts against its maker, or whoever entered it when it was empty. One that
   * lasts is evicted for a new one if its last member has left, or its maker has gone without entering.
   */
  readonly share?: number;
  /** The most members of one room. */
  readonly roomSize: number;
  /** The most rooms that one member is in. */
  readonly roomsEach: number;
  /** A room outlives its last member. */
  readonly lasting: boolean;
}

/** For those who only follow what a server allowed. */
export const NO_LIMITS = { maxRooms: Infinity, roomSize: Infinity, roomsEach: Infinity };

const NONE: ReadonlySet<never> = new Set();

/** Who is in which room, in the order of their coming. Only `names` visits every room. */
export class Rooms<M> {
  private readonly members = new Map<string, Set<M>>();
  private readonly rooms = new Map<M, Set<string>>();

  /** A restored room counts against its own name. */
  private readonly limit: SharedLimit<M | string, string> | undefined;

  constructor(
    private readonly rules: RoomRules = { ...NO_LIMITS, lasting: false },
    evicted?: (room: string) => void,
  ) {
    const { maxRooms: total, share } = rules;
    const evict = (room: string): void => {
      this.members.delete(room);
      evicted?.(room);
    };
    this.limit = share === undefined ? undefined : new SharedLimit({ total, share, evict });
  }

  get size(): number {
    return this.members.size;
  }

  names(): string[] {
    return [...this.members.keys()];
  }

  exists(room: string): boolean {
    return this.members.has(room);
  }

  has(room: string, member: M): boolean {
    return this.membersOf(room).has(member);
  }

  membersOf(room: string): ReadonlySet<M> {
    return this.members.get(room) ?? NONE;
  }

  roomsOf(member: M): ReadonlySet<string> {
    return this.rooms.get(member) ?? NONE;
  }

  othersIn(room: string, member: M): M[] {
    return [...this.membersOf(room)].filter((other) => other !== member);
  }

  /** The room exists, or there is space for one more. */
  canOpen(room: string, maker: M): boolean {
    return this.exists(room) || (this.limit?.admits(maker) ?? this.size < this.rules.maxRooms);
  }

  canJoin(room: string, member: M): boolean {
    const { roomSize, roomsEach } = this.rules;
    const fits = this.membersOf(room).size < roomSize && this.roomsOf(member).size < roomsEach;
    return this.has(room, member) || (fits && this.canOpen(room, member));
  }

  /** Makes the room, if it is new. False when a limit forbids it. */
  open(room: string, maker: M): boolean {
    if (!this.canOpen(room, maker)) return false;
    if (this.exists(room)) return true;
    this.limit?.take(maker, room);
    this.members.set(room, new Set());
    return true;
  }

  /** Brings back a room from before a restart. */
  restore(room: string): void {
    this.members.set(room, new Set());
    this.limit?.hold(room, room);
    this.limit?.release(room);
  }

  /** Makes the room too, if it is new. False when a limit forbids it. */
  join(room: string, member: M): boolean {
    if (!this.canJoin(room, member)) return false;
    this.open(room, member);
    if (this.membersOf(room).size === 0) this.limit?.hold(member, room);
    this.members.get(room)?.add(member);
    this.rooms.set(member, (this.rooms.get(member) ?? new Set<string>()).add(room));
    return true;
  }

  leave(room: string, member: M): void {
    if (!this.members.get(room)?.delete(member)) return;
    this.rooms.get(member)?.delete(room);
    if (this.roomsOf(member).size === 0) this.rooms.delete(member);
    if (this.membersOf(room).size > 0) return;
    if (this.rules.lasting) this.limit?.release(room);
    else this.remove(room);
  }

  /** Returns the rooms that the member was in. */
  leaveAll(member: M): string[] {
    const rooms = [...this.roomsOf(member)];
    for (const room of rooms) this.leave(room, member);
    for (const room of this.limit?.heldBy(member) ?? [])
      if (this.membersOf(room).size === 0) this.limit?.release(room);
    return rooms;
  }

  /** Removes a room, and returns those who were in it. */
  close(room: string): M[] {
    const members = [...this.membersOf(room)];
    for (const member of members) this.leave(room, member);
    this.remove(room);
    return members;
  }

  private remove(room: string): void {
    this.members.delete(room);
    this.limit?.delete(room);
  }
}
