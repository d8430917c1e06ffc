/** Who is in which room. A room stays until it is removed. */
export class RoomsModel<M> {
  private readonly members = new Map<string, Set<M>>();
  private readonly rooms = new Map<M, Set<string>>();

  get size(): number {
    return this.members.size;
  }

  get names(): string[] {
    return [...this.members.keys()];
  }

  exists(room: string): boolean {
    return this.members.has(room);
  }

  has(room: string, member: M): boolean {
    return this.members.get(room)?.has(member) ?? false;
  }

  countIn(room: string): number {
    return this.members.get(room)?.size ?? 0;
  }

  membersOf(room: string): M[] {
    return [...(this.members.get(room) ?? [])];
  }

  othersIn(room: string, member: M): M[] {
    return this.membersOf(room).filter((other) => other !== member);
  }

  roomsOf(member: M): string[] {
    return [...(this.rooms.get(member) ?? [])];
  }

  open(room: string): void {
    if (!this.exists(room)) this.members.set(room, new Set());
  }

  join(room: string, member: M): void {
    this.open(room);
    this.members.get(room)?.add(member);
    this.rooms.set(member, (this.rooms.get(member) ?? new Set<string>()).add(room));
  }

  leave(room: string, member: M): void {
    this.members.get(room)?.delete(member);
    this.rooms.get(member)?.delete(room);
  }

  /** Returns the rooms that the member was in. */
  leaveAll(member: M): string[] {
    const rooms = this.roomsOf(member);
    for (const room of rooms) this.leave(room, member);
    this.rooms.delete(member);
    return rooms;
  }

  /** Returns those who were in it. */
  remove(room: string): M[] {
    const members = this.membersOf(room);
    for (const member of members) this.leave(room, member);
    this.members.delete(room);
    return members;
  }
}
