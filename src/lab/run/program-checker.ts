import type { Cut, Entry } from '../../actors/journal.js';
import { formatAddress } from '../../actors/network.js';
import { Partitions } from '../../net/partitions.js';
import type { Checker, Member, Violate } from '../../worlds/checker.js';

/**
 * What users' programs owe in any world. A server may neither exit with an error nor stop listening,
 * and a client may exit with one only if a fault gave it a reason.
 */
export class ProgramChecker implements Checker {
  /** The clients' errors that were put down to a fault. */
  readonly warnings = new Set<string>();
  private readonly partitions = new Partitions();
  private readonly down = new Set<string>();
  /** Those that a fault has touched in this life. */
  private readonly excused = new Set<string>();
  /** Those whose packets the network has meddled with, so that a reset may be its doing. */
  private readonly disturbed = new Set<string>();
  private readonly exited = new Set<string>();
  private readonly clients: readonly Member[];

  /** A user's server that no fault has stopped: nobody may be refused at its port. */
  private steadyServer: string | undefined;
  private readonly refusals = new Set<string>();

  /** `members` are the hosts that run them. */
  constructor(
    members: readonly Member[],
    private readonly violate: Violate,
  ) {
    this.clients = members.filter(({ bot }) => bot !== undefined);
    this.steadyServer = members.find(({ bot }) => bot === undefined)?.name;
  }

  see(entry: Entry): void {
    const { host } = entry;
    if (this.steadyServer !== undefined) this.watchPort(entry);
    if (entry.type === 'exit') {
      if (entry.status !== 0 && !this.exited.has(host)) this.failed(host, entry.text);
      this.exited.add(host);
    } else if (entry.type === 'error') {
      this.exited.add(host);
    } else if (entry.type === 'close' && entry.by === 'reset' && this.disturbed.has(host)) {
      this.touch(({ name }) => name === host);
    } else if (entry.type === 'mishap') {
      if (entry.mishap.reset) this.touch(({ name }) => name === host || name === entry.peer);
      else if (entry.mishap.drop || entry.mishap.delay) this.disturbed.add(host).add(entry.peer);
    } else if (entry.type === 'fault' && entry.fault === 'reset') {
      this.touch(({ name, peers }) => name === host || peers.includes(host));
    } else if (entry.type === 'partition' || entry.type === 'heal') {
      this.cut(entry.type, entry.cut);
    } else if (entry.type === 'stop' && !this.exited.has(host)) {
      this.down.add(host);
      this.touch(({ peers }) => peers.includes(host));
    } else if (entry.type === 'start') {
      this.excused.delete(host);
      this.exited.delete(host);
      this.touch((client) => client.name === host && this.isCutOff(client));
    } else if (entry.type === 'listen' || entry.type === 'open') {
      this.down.delete(host);
    }
  }

  private failed(host: string, text: string): void {
    if (!this.excused.has(host)) return this.violate('exit-status', `${host} ${text}`);
    this.warnings.add(
      `${host} exited with an error, which is no failure, since a fault had touched it`,
    );
  }

  private watchPort(entry: Entry): void {
    if (entry.host === this.steadyServer) {
      if (entry.type === 'listen')
        this.refusals.add(`cannot connect to ${formatAddress(entry.address)}: connection refused`);
      else if (entry.type === 'stop' && !this.exited.has(entry.host)) this.steadyServer = undefined;
    } else if (entry.type === 'refused' && this.refusals.has(entry.text)) {
      this.violate(
        'progress',
        `${entry.host} was refused: ${this.steadyServer} ${this.exited.has(this.steadyServer ?? '') ? 'had exited' : 'no longer listens'}`,
      );
      this.steadyServer = undefined;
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
