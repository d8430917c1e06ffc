import type { Datagram, Part } from './datagrams.js';
import type { MemoryModel } from './memory-model.js';
import { RpcModel, SOMETIMES, type Observer } from './rpc-model.js';

const NOTHING_ACKED: Pick<Datagram, 'ackPrefix' | 'acks'> = { ackPrefix: -1, acks: [] };

/** Follows one end of a UDP connection: one peer's address, and one generation. */
export class UdpChecker {
  private readonly rpc: RpcModel;
  private readonly heard = new Set<number>();
  /** All parts before this one have been heard. */
  private prefix = 0;
  private lastSent = -1;
  /** The messages in several parts that it has not acknowledged whole, by their first part. */
  private readonly unfinished = new Map<number, Part & { readonly heard: Set<number> }>();
  private acked = NOTHING_ACKED;

  constructor(
    private readonly name: string,
    private readonly observer: Observer,
  ) {
    this.rpc = new RpcModel(name, observer, false);
  }

  read({ parts }: Datagram): void {
    for (const part of parts) {
      if (part.parts === 1) this.rpc.received(part.bytes);
      this.heard.add(part.seq);
      if (part.parts === 1 || part.seq <= this.acked.ackPrefix) continue;
      const message = this.unfinished.get(part.first) ?? { ...part, heard: new Set() };
      this.unfinished.set(part.first, message);
      message.heard.add(part.seq);
    }
    while (this.heard.has(this.prefix)) this.prefix++;
  }

  sent(datagram: Datagram): void {
    const { ackPrefix, acks, parts, isObsolete } = datagram;
    const { violate, saw } = this.observer;
    if (!isObsolete) this.acked = datagram;
    const isHeard = ([from, to]: readonly [number, number]): boolean =>
      to - from < this.heard.size &&
      Array.from({ length: to - from + 1 }, (_, n) => from + n).every((seq) => this.heard.has(seq));
    if (ackPrefix >= this.prefix || !acks.every(isHeard)) {
      violate('true-ack', `${this.name} acknowledged a part that had not come`);
    }
    for (const { seq, bytes, parts: count } of parts) {
      if (seq <= this.lastSent) saw(SOMETIMES.resend);
      else if (count > 1) saw(SOMETIMES.parts);
      else this.rpc.sent(bytes);
      this.lastSent = Math.max(this.lastSent, seq);
    }
  }

  /** What was heard stays, since the datagram that ended this connection may have begun the next. */
  parted(): void {
    this.unfinished.clear();
    this.acked = NOTHING_ACKED;
    this.lastSent = -1;
  }

  /** To acknowledge a part is to promise room for all of its message. */
  promise(memory: MemoryModel, link: string): void {
    const { ackPrefix, acks } = this.acked;
    const isAcked = (seq: number): boolean =>
      seq <= ackPrefix || acks.some(([from, to]) => from <= seq && seq <= to);
    let bytes = 0;
    for (const { first, parts, messageBytes, heard } of this.unfinished.values()) {
      if (first + parts - 1 <= ackPrefix) this.unfinished.delete(first);
      else if (heard.size < parts && [...heard].some(isAcked)) bytes += messageBytes;
    }
    memory.promise(link, bytes);
  }
}
