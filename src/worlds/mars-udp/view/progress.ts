import { Preview } from '../../engines/photos/preview.js';
import type { Command, Packet } from '../codec.js';
import type { Ending } from '../notes.js';
import { isInStep, NOTHING_YET, reassemble, unwrap, WINDOW_BYTES } from '../rules.js';

/** What became of one copy of a packet. */
export type Fate = 'sent' | 'lost' | 'arrived';

const MAX_FATES = 24;

/** One transfer as its packets show it, from either end or from both. */
export class Progress {
  readonly preview = new Preview();
  /** The fates of the packets in the window, by offset. */
  readonly window = new Map<number, Fate[]>();
  /** Known beforehand only where the sender is in view. */
  size: number | undefined;
  acked = 0;
  resends = 0;
  losses = 0;
  ending: Ending | undefined;
  private reassembly = NOTHING_YET;
  private seesSender = false;

  constructor(
    readonly client: string,
    readonly command: Command,
  ) {}

  follow(way: 'sent' | 'heard', packet: Packet): void {
    if (packet.type === 'data') this.carry(way, packet.seq, packet.data);
    if (packet.type !== 'ack') return;
    const offset = unwrap(packet.ack, this.acked);
    if (offset <= this.acked || offset > this.reassembly.received) return;
    this.acked = offset;
    for (const held of this.window.keys()) if (held < offset) this.window.delete(held);
  }

  /** The network dropped this packet, which has just been sent. */
  lose(packet: Packet): void {
    this.losses++;
    if (packet.type === 'data') this.fatesOf(packet.seq)?.splice(-1, 1, 'lost');
  }

  private carry(way: 'sent' | 'heard', seq: number, data: Buffer): void {
    this.seesSender ||= way === 'sent';
    const fates = this.fatesOf(seq) ?? [];
    if (way === 'heard' && this.seesSender) {
      if (fates.includes('sent')) fates[fates.indexOf('sent')] = 'arrived';
      return;
    }
    const { reassembly, ready } = reassemble(this.reassembly, seq, data);
    if (ready.length === 0 && reassembly.early.size === this.reassembly.early.size) this.resends++;
    this.reassembly = reassembly;
    for (const bytes of ready) this.preview.add(bytes);
    if (fates.length < MAX_FATES) fates.push(way === 'sent' ? 'sent' : 'arrived');
  }

  private fatesOf(seq: number): Fate[] | undefined {
    const { acked, window } = this;
    const offset = unwrap(seq, acked);
    if (offset < acked || offset >= acked + WINDOW_BYTES || !isInStep(offset, acked)) return;
    if (!window.has(offset)) window.set(offset, []);
    return window.get(offset);
  }
}
