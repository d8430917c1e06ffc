import type { Answers } from '../../engines/stop-and-wait/invariants/answers.js';
import { Flight } from '../../engines/stop-and-wait/invariants/flight.js';
import { describeFile, FILE } from './folder-checker.js';
import type { Link } from './link.js';
import { after, FLAG, has, headerIn, RESEND_MS, sizeIn, type Header, type Packet } from './wire.js';

/** Damage done on purpose changes a packet's data, and nothing else. */
const isSame = (a: Packet, b: Packet): boolean =>
  a.sequence === b.sequence && a.flags === b.flags && a.checksum === b.checksum;

/** The texts, or else the files, that a node sends in one connection. */
export class SenderModel {
  private flight: Flight<Packet> | undefined;
  private last: Packet | undefined;
  /** The packet in flight has left undamaged at least once. */
  private isKnown = false;
  /** The message under way, and the fragment size that held when it began. */
  private header: Header | undefined;
  private parts: Buffer[] = [];
  private limit: number | undefined;

  constructor(
    private readonly link: Link,
    private readonly answers: Answers<Packet>,
    /** The fragment size, which either end may set. */
    private readonly agreed: { size: number },
    private readonly room?: typeof FILE,
  ) {}

  get isBusy(): boolean {
    return this.flight !== undefined;
  }

  send(packet: Packet): void {
    const { flight } = this;
    if (flight && isSame(flight.packet, packet)) {
      flight.resend(this.answers.give(packet, this.resendName(packet)));
    } else this.launch(packet);
    if (this.isKnown || packet.isDamaged) return;
    this.isKnown = true;
    this.learn(packet);
  }

  /** An ACK or an ERR. */
  read({ kind, ack }: Packet): void {
    const packet = this.flight?.packet;
    if (packet?.sequence !== ack) return;
    if (kind === 'ERR') return this.answers.expect(this.resendName(packet), true);
    if (has(packet, FLAG.LFG)) this.link.end.deliveries.acknowledged(this.route);
    this.stop();
  }

  stop(): void {
    this.flight?.settle();
    this.flight = undefined;
  }

  private get route(): { from: string; to: string; room: string | undefined } {
    return { from: this.link.end.host, to: this.link.peer, room: this.room };
  }

  private resendName({ sequence }: Packet): string {
    return `packet ${sequence} again to ${this.link.peer}`;
  }

  private launch(packet: Packet): void {
    const { flight, last } = this;
    const { end } = this.link;
    const { kind, sequence, data } = packet;
    const name = `${kind} ${sequence}`;
    const firstOfAll = this.room ? undefined : sequence;
    const due = kind === 'header' ? 0 : last ? after(last.sequence) : firstOfAll;
    if (flight) {
      end.violate('stop-and-wait', `sent ${name} before ${flight.packet.sequence} was answered`);
    } else if (sequence !== due) end.violate('stop-and-wait', `sent ${name} out of turn`);
    if (kind === 'header') this.limit = this.agreed.size;
    else if (kind !== 'size' && data.length > (this.limit ??= this.agreed.size)) {
      end.violate('fragment-size', `sent ${data.length} bytes, where ${this.limit} were agreed`);
    }
    // Damage hides the size that it has just set.
    if (kind === 'size') this.agreed.size = packet.isDamaged ? Infinity : (sizeIn(packet) ?? 0);
    this.stop();
    this.last = packet;
    this.isKnown = false;
    this.flight = new Flight(end, packet, name, { resendMs: RESEND_MS, tries: () => Infinity });
  }

  private learn(packet: Packet): void {
    const { end } = this.link;
    const { kind, sequence } = packet;
    const isLast = has(packet, FLAG.LFG);
    if (kind === 'size') return;
    if (kind === 'header') {
      [this.header, this.parts] = [headerIn(packet), []];
      if (!this.header) end.violate('wire-format', 'sent a header that is not "fragments:name"');
      return;
    }
    const { header } = this;
    if (header && isLast !== (sequence === header.fragments)) {
      end.violate('wire-format', `set LFG wrongly in fragment ${sequence} of ${header.fragments}`);
    }
    this.parts.push(packet.data);
    if (!isLast) return;
    const bytes = Buffer.concat(this.parts.splice(0));
    this.limit = undefined;
    end.deliveries.sent(this.route, header ? describeFile(header.name, bytes) : String(bytes));
  }
}
