/** What the players of one game are called. */
export class Names {
  private readonly chosen = new Map<number, string>();

  choose(id: number, name: string): void {
    this.chosen.set(id, name);
  }

  release(id: number): void {
    this.chosen.delete(id);
  }

  /** Anybody may ask for any name, so a default one gives way, even to a later HELLO. */
  of(id: number): string {
    const taken = new Set(this.chosen.values());
    let name = `Player ${id}`;
    for (let n = 2; taken.has(name); n++) name = `Player ${id} (${n})`;
    return this.chosen.get(id) ?? name;
  }
}
