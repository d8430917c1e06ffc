import type { Cut, Entry } from '../../actors/journal.js';
import { Partitions } from '../../net/partitions.js';
import type { Checker, Member, Violate } from '../../worlds/checker.js';

/** A user's server may not exit with an error, and a client only if a fault gave it a reason. */
export class ExitChecker implements Checker {
  private readonly partitions = new Partitions();
  private readonly down = new Set<string>();
  /** Those that a fault has touched in this life, or that are already reported. */
  private readonly excused = new Set<string>();
  private readonly clients: readonly Member[];

  constructor(
    members: readonly Member[],
    private readonly violate: Violate,
  ) {
    this.clients = members.filter(({ bot }) => bot !== undefined);
  }

  see(entry: Entry): void {
    const { host } = entry;
    if (entry.type === 'exit' && entry.status !== 0 && !this.excused.has(host)) {
      this.violate('exit-status', `${host} ${entry.text}`);
    } else if (entry.type === 'error') {
      this.excused.add(host);
    } else if (entry.type === 'close' && entry.by === 'reset') {
      this.touch(({ name }) => name === host);
    } else if (entry.type === 'mishap' && entry.mishap.reset) {
      this.touch(({ name }) => name === host || name === entry.peer);
    } else if (entry.type === 'partition' || entry.type === 'heal') {
      this.cut(entry.type, entry.cut);
    } else if (entry.type === 'stop') {
      this.down.add(host);
      this.touch(({ peers }) => peers.includes(host));
    } else if (entry.type === 'start') {
      this.excused.delete(host);
      this.touch((client) => client.name === host && this.isCutOff(client));
    } else if (entry.type === 'listen' || entry.type === 'open') {
      this.down.delete(host);
    }
  }

  private cut(type: 'partition' | 'heal', cut: Cut): void {
    this.partitions[type === 'heal' ? 'heal' : 'cut'](cut);
    this.touch((client) => this.isCutOff(client));
  }

  private isCutOff({ name, peers }: Member): boolean {
    const { partitions, down } = this;
    return peers.some(
      (peer) => down.has(peer) || partitions.blocks(name, peer) || partitions.blocks(peer, name),
    );
  }

  private touch(isTouched: (client: Member) => boolean): void {
    for (const client of this.clients) if (isTouched(client)) this.excused.add(client.name);
  }
}
