import { HALF_OPEN_MS, MAX_CONNECTIONS, MAX_HALF_OPEN } from './choices.js';
import type { EndModel } from './end.js';
import { HostModel } from './host.js';
import { ReceiverModel } from './receiver.js';
import { DOWNLOAD, parse, type Packet } from './wire.js';

/** The course's server has no more, so one that has this many connections may turn a SYN away. */
const SLOTS = 8;
/** How long a connection may hold its slot after its last packet. */
const SLOT_MS = 12_000;

/** A client may have half of a limit, and the last tenth is for those that have none of it. */
function isUsedUp(limit: number, all: number, own: number): boolean {
  return own >= limit / 2 || all >= (own > 0 ? Math.ceil(0.9 * limit) : limit);
}

/** The server's side of opening a connection. */
export class ProbeModel extends HostModel {
  protected override readonly hasShares = true;
  /** The SYNs that have come and have not been answered, by channel and command. */
  private readonly asked = new Map<string, number>();
  private readonly holders = new Map<number, EndModel>();
  private halfOpen: EndModel[] = [];
  /** The channel of the datagram that it read last, if that was shorter than a header. */
  private truncated: string | undefined;
  /** The channel of a SYN that it may turn away. */
  private crowdedOut: string | undefined;

  /** A probe that has promised resets what is odd too, and blames whoever breaks the format. */
  override read(channel: string, peer: string, bytes: Buffer): void {
    if (!this.hasPromised) return super.read(channel, peer, bytes);
    const packet = parse(bytes);
    const key = `${channel} ${packet?.id}`;
    const end = this.live.get(key);
    const hasShortPacket = (): boolean =>
      end instanceof ReceiverModel && end.isJudged && end.hasShortPacket;
    const hadShortPacket = hasShortPacket();
    super.read(channel, peer, bytes);
    this.truncated = packet ? undefined : channel;
    if (!packet) return this.oweBlame(peer, 'less than a header');
    if (hasShortPacket() && !hadShortPacket) this.oweBlame(peer, 'a short packet in mid-file');
    const fault = packet.wrong ?? packet.odd ?? (this.isMisplaced(packet) && 'a SYN with an id');
    if (!fault || packet.kind === 'RST') return;
    this.oweBlame(peer, fault);
    this.duties.owe(key, 'wrong-gets-rst', `${this.input.name} sent no RST for ${fault}`);
  }

  blamed(peer: string): void {
    this.duties.settle(`blame ${peer}`);
  }

  protected isMisplaced({ kind, id }: Packet): boolean {
    return kind === 'SYN' && id !== 0;
  }

  protected readStray(channel: string, { kind, id, data, odd }: Packet): string | undefined {
    if (kind === 'RST') return undefined;
    if (kind !== 'SYN') return `a packet with the unknown id ${id}`;
    const name = `SYN ${channel} ${data[0]}`;
    this.asked.set(name, (this.asked.get(name) ?? 0) + 1);
    if (id !== 0 || odd) return undefined;
    if (this.isBusy(channel)) this.crowdedOut = channel;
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
    const end = this.open(channel, id, command, command === DOWNLOAD);
    this.holders.set(id, end);
    if (!this.hasPromised) return;
    const { agenda } = this.context;
    const waiting = this.halfOpen.filter(
      ({ activeMs }) => !agenda.hasPassed(HALF_OPEN_MS, activeMs),
    );
    if (waiting.length >= MAX_HALF_OPEN)
      this.violate('own-choices', `has over ${MAX_HALF_OPEN} half-open connections`);
    this.halfOpen.push(end);
  }

  protected adopt(): undefined {
    return undefined;
  }

  protected override sendRst(channel: string, id: number): void {
    super.sendRst(channel, id);
    if (id === 0 && channel === this.truncated)
      this.violate('own-choices', 'answered less than a header with an RST');
    if (id !== 0 || channel !== this.crowdedOut) return;
    this.context.saw('the probe is too busy for a SYN');
    this.refusals++;
  }

  private oweBlame(peer: string, fault: string): void {
    const detail = `${this.input.name} did not blame ${peer} for ${fault}`;
    this.duties.owe(`blame ${peer}`, 'true-report', detail);
  }

  private isBusy(channel: string): boolean {
    if (this.hasPromised) {
      this.halfOpen = this.halfOpen.filter(
        ({ isHalfOpen, isReset, activeMs }) =>
          isHalfOpen && !isReset && this.context.agenda.isRecent(activeMs + HALF_OPEN_MS),
      );
      const own = new Set(
        [...this.live].flatMap(([key, end]) => (key.startsWith(`${channel} `) ? end : [])),
      );
      const ownHalfOpen = this.halfOpen.filter((end) => own.has(end)).length;
      return (
        isUsedUp(MAX_HALF_OPEN, this.halfOpen.length, ownHalfOpen) ||
        isUsedUp(MAX_CONNECTIONS, this.live.size, own.size)
      );
    }
    let taken = 0;
    for (const end of this.live.values()) {
      if (this.context.agenda.nowMs < end.activeMs + SLOT_MS && ++taken >= SLOTS) return true;
    }
    return false;
  }
}
