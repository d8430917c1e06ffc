import type { Clock } from '../../actors/clock.js';
import type { Journal, Mishap } from '../../actors/journal.js';
import type { Random } from '../../actors/random.js';
import type { Conditions } from '../conditions.js';
import type { Partitions } from '../partitions.js';
import { applicable, datagramMishap, streamMishap } from './mishaps.js';

/** A mishap that a scenario asks for: to the nth packet from one host to another. */
export interface ScriptedMishap extends Mishap {
  readonly link: readonly [string, string];
  readonly packet: number;
}

/** What all links of one network share. */
export interface LinkContext {
  readonly clock: Clock;
  readonly random: Random;
  /** Replaced when the network is worsened by hand. */
  conditions: Conditions;
  readonly script: readonly ScriptedMishap[];
  readonly partitions: Partitions;
  readonly journal: Journal;
}

/** One direction between two hosts: it decides when each packet arrives, and in what state. */
export class Link {
  // Two streams, so that a run stays the same when its mishaps are scripted instead of drawn.
  private readonly timing: Random;
  private readonly luck: Random;
  private readonly script: Map<number, Mishap> | undefined;
  private packets = 0;
  private busyUntilMs = 0;
  private lastArrivalMs = 0;
  /**
   * When the sender crashed. A restart gets a new object, and datagrams under way keep the old one.
   */
  private life = { endMs: Infinity };

  constructor(
    readonly context: LinkContext,
    private readonly from: string,
    private readonly to: string,
  ) {
    this.timing = context.random.stream(`timing/${from}/${to}`);
    this.luck = context.random.stream(`luck/${from}/${to}`);
    for (const { link, packet, ...mishap } of context.script) {
      if (link[0] !== from || link[1] !== to) continue;
      this.script ??= new Map();
      this.script.set(packet, { ...this.script.get(packet), ...mishap });
    }
  }

  get isCut(): boolean {
    return this.context.partitions.blocks(this.from, this.to);
  }

  /** When a packet sent now will have left its host, behind those that wait for the bandwidth. */
  departureMs(length: number): number {
    const { clock, conditions } = this.context;
    if (!conditions.bandwidth) return clock.now();
    this.busyUntilMs = Math.max(clock.now(), this.busyUntilMs) + this.sendingMs(length);
    return Math.ceil(this.busyUntilMs);
  }

  /** How long the next packet is on its way, if it meets no mishap. */
  transitMs(): number {
    const { latency, jitter } = this.context.conditions;
    return latency + (jitter > 0 ? this.timing.int(0, jitter) : 0);
  }

  /** These bytes will not be sent after all, so what comes next need not wait for them. */
  withdraw(length: number): void {
    this.busyUntilMs -= this.sendingMs(length);
  }

  /** The sender has crashed, and the datagrams that had not left it are gone. */
  crash(): void {
    this.life.endMs = this.busyUntilMs = this.context.clock.now();
    this.life = { endMs: Infinity };
  }

  /** Counts a packet, and returns its mishap if it has one. */
  mishap(kind: 'stream' | 'datagram', length: number): Mishap | undefined {
    const { clock, conditions, journal } = this.context;
    const t = clock.now();
    const packet = ++this.packets;
    const draw = kind === 'stream' ? streamMishap : datagramMishap;
    const stormy = t < (conditions.until ?? Infinity);
    const mishap =
      applicable(this.script?.get(packet), kind, length) ??
      (stormy ? draw(conditions, this.luck, length) : undefined);
    if (mishap) journal({ t, host: this.from, type: 'mishap', peer: this.to, packet, mishap });
    return mishap;
  }

  /** Carries one datagram, and calls `arrive` for each copy that gets through. */
  carry(bytes: Buffer, arrive: (bytes: Buffer) => void): void {
    const { clock, conditions } = this.context;
    const { life } = this;
    const departureMs = this.departureMs(bytes.length);
    let arrivalMs = departureMs + this.transitMs();
    const { drop, delay = 0, duplicate, corrupt } = this.mishap('datagram', bytes.length) ?? {};
    if (drop || this.isCut) return;
    const carried = corrupt === undefined ? bytes : flipBit(bytes, corrupt);
    for (const lateMs of duplicate === undefined ? [delay] : [delay, duplicate]) {
      arrivalMs += lateMs;
      if (conditions.ordered) {
        arrivalMs = this.lastArrivalMs = Math.max(arrivalMs, this.lastArrivalMs);
      }
      clock.after(arrivalMs - clock.now(), () => {
        if (!this.isCut && departureMs <= life.endMs) arrive(carried);
      });
    }
  }

  private sendingMs(length: number): number {
    return (length * 1000) / (this.context.conditions.bandwidth ?? Infinity);
  }
}

function flipBit(bytes: Buffer, bit: number): Buffer {
  const copy = Buffer.from(bytes);
  const at = Math.floor(bit / 8);
  if (at < copy.length) copy.writeUInt8(copy.readUInt8(at) ^ (0x80 >> (bit % 8)), at);
  return copy;
}
