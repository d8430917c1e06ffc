import type { EndModel } from './end.js';
import { HostModel } from './host.js';
import { DOWNLOAD, type Packet } from './wire.js';

/** The course's server has no more, so one that has this many connections may turn a SYN away. */
const SLOTS = 8;
/** How long a connection may hold its slot after its last packet. */
const SLOT_MS = 12_000;

/** The server's side of opening a connection. */
export class ProbeModel extends HostModel {
  /** The SYNs that have come and have not been answered, by channel and command. */
  private readonly asked = new Map<string, number>();
  private readonly holders = new Map<number, EndModel>();
  /** The channel of a SYN that it may turn away. */
  private crowdedOut: string | undefined;

  protected isMisplaced({ kind, id }: Packet): boolean {
    return kind === 'SYN' && id !== 0;
  }

  protected readStray(channel: string, { kind, id, data, odd }: Packet): string | undefined {
    if (kind === 'RST') return undefined;
    if (kind !== 'SYN') return `a packet with the unknown id ${id}`;
    const name = `SYN ${channel} ${data[0]}`;
    this.asked.set(name, (this.asked.get(name) ?? 0) + 1);
    if (id !== 0 || odd) return undefined;
    if (this.isBusy()) this.crowdedOut = channel;
    else this.duties.owe(name, 'handshake', `${this.input.name} did not answer a SYN`);
    return undefined;
  }

  protected sendSyn(channel: string, { id, data: [command = 0] }: Packet): void {
    const name = `SYN ${channel} ${command}`;
    const asked = this.asked.get(name) ?? 0;
    this.duties.settle(name);
    this.crowdedOut = undefined;
    // The spec can be read as having the probe repeat its SYN.
    if (this.live.get(`${channel} ${id}`)?.connection.command === command) return;
    const holder = this.holders.get(id);
    if (asked === 0) this.violate('handshake', `sent a SYN for the command ${command}, unasked`);
    if (id === 0 || (holder && !holder.isReset && !holder.isClosed)) {
      this.violate('handshake', `gave out the id ${id}, which is not free`);
    }
    this.asked.set(name, Math.max(0, asked - 1));
    this.holders.set(id, this.open(channel, id, command, command === DOWNLOAD));
  }

  protected adopt(): undefined {
    return undefined;
  }

  protected override sendRst(channel: string, id: number): void {
    super.sendRst(channel, id);
    if (id !== 0 || channel !== this.crowdedOut) return;
    this.context.saw('the probe is too busy for a SYN');
    this.refusals++;
  }

  private isBusy(): boolean {
    let taken = 0;
    for (const end of this.live.values()) {
      if (this.context.agenda.nowMs < end.activeMs + SLOT_MS && ++taken >= SLOTS) return true;
    }
    return false;
  }
}
