import type { EndModel } from './end.js';
import { HostModel } from './host.js';
import { ReceiverModel } from './receiver.js';
import { MAX_SENDS, TIMEOUT_MS, UPLOAD, type Packet } from './wire.js';

/** The handshakes of one of a station's sockets. */
interface Calls {
  /** For each command that has no connection yet, how many SYNs have asked for it. */
  readonly waiting: Map<number, number>;
  /** The commands of the further connections that repeated SYNs opened, by id. */
  readonly spare: Map<number, number>;
  readonly answered: Set<number>;
  /** Data whose SYN may yet come. */
  readonly early: Packet[];
  syns: number;
}

/** A client's side of opening a connection. It takes up the first that the probe offers. */
export class StationModel extends HostModel {
  /** It has read an RST, for which a probe that is out of sight may have had a cause. */
  wasReset = false;
  private readonly calls = new Map<string, Calls>();

  override read(channel: string, peer: string, bytes: Buffer): void {
    super.read(channel, peer, bytes);
    this.wasReset ||= this.lastRst !== undefined;
  }

  protected isMisplaced({ kind, id }: Packet): boolean {
    return kind === 'SYN' && id === 0;
  }

  protected readStray(channel: string, packet: Packet): string | undefined {
    const { kind, id, data, odd } = packet;
    const calls = this.callsOf(channel);
    if (kind === 'RST' && id === 0) this.duties.settle(`SYN ${channel}`);
    if (kind === 'SYN' && id !== 0 && !odd) this.readSyn(channel, packet);
    if (kind === 'RST' || kind === 'SYN') return undefined;
    const mayBeOpen = calls.spare.has(id) || calls.answered.size < calls.syns;
    if (id === 0 || !mayBeOpen) return `a packet with the unknown id ${id}`;
    if (data.length > 0 && !odd) calls.early.push(packet);
    return undefined;
  }

  protected sendSyn(channel: string, { id, data: [command = 0] }: Packet): void {
    if (id !== 0) return this.violate('handshake', `sent a SYN with the id ${id}`);
    const calls = this.callsOf(channel);
    const sends = (calls.waiting.get(command) ?? 0) + 1;
    calls.waiting.set(command, sends);
    calls.syns++;
    this.duties.settle(`SYN ${channel}`);
    if (sends >= MAX_SENDS) return;
    const detail = `${this.input.name} did not repeat a SYN that had no answer`;
    this.duties.owe(`SYN ${channel}`, 'handshake', detail, TIMEOUT_MS);
  }

  protected adopt(channel: string, id: number): EndModel | undefined {
    const { spare, early } = this.callsOf(channel);
    const command = spare.get(id);
    if (command === undefined) return undefined;
    spare.delete(id);
    const end = this.open(channel, id, command, command === UPLOAD);
    for (const packet of early.filter((each) => each.id === id)) {
      this.context.saw('data overtakes the SYN');
      if (end instanceof ReceiverModel && packet.ack === 0) end.mayKeep(packet);
      else end.leaveOpen();
    }
    return end;
  }

  private readSyn(channel: string, { id, data: [command = 0] }: Packet): void {
    const { waiting, spare, answered } = this.callsOf(channel);
    if (answered.has(id)) return;
    answered.add(id);
    spare.set(id, command);
    if (!waiting.delete(command)) return;
    this.duties.settle(`SYN ${channel}`);
    this.adopt(channel, id);
  }

  private callsOf(channel: string): Calls {
    let calls = this.calls.get(channel);
    if (!calls) {
      calls = { waiting: new Map(), spare: new Map(), answered: new Set(), early: [], syns: 0 };
      this.calls.set(channel, calls);
    }
    return calls;
  }
}
