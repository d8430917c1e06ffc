import type { Entry } from '../../actors/journal.js';
import type { Address } from '../../actors/network.js';
import type { Trace } from '../trace/reader.js';
import { TCP, tcpPacket, udpPacket, uint32s } from './packets.js';

const LINKTYPE_RAW_IP = 101;
const MAX_SEGMENT_BYTES = 32_768;
/** A capture's clock starts on the first of January 2020. */
const EPOCH_SECONDS = 1_577_836_800;

interface End {
  readonly address: Address;
  /** The next sequence number that it sends. */
  next: number;
}

/** A capture of a trace, piece by piece. Each packet is shown once, at the time it was sent. */
export function* toPcap(trace: Trace): Generator<Buffer, void> {
  yield uint32s(0xa1b2c3d4, 0x0002_0004, 0, 0, 262_144, LINKTYPE_RAW_IP);
  const capture = new Capture(new Set(trace.plan.roles.map(({ name }) => name)));
  for (const entry of trace.entries()) {
    const seconds = EPOCH_SECONDS + Math.floor(entry.t / 1000);
    const micros = Math.floor((entry.t % 1000) * 1000);
    for (const packet of capture.packetsOf(entry))
      yield Buffer.concat([uint32s(seconds, micros, packet.length, packet.length), packet]);
  }
}

class Capture {
  /** For each host and connection: its own end, and the other one. */
  private readonly ends = new Map<string, readonly [End, End]>();

  constructor(private readonly members: ReadonlySet<string>) {}

  *packetsOf(entry: Entry): Generator<Buffer, void> {
    if (!('link' in entry)) return;
    // What a member sent is in the trace already; what a stranger sent shows only when it is read.
    const fromStranger = !this.members.has(entry.peer);
    if (entry.type === 'open') return yield* this.open(entry);
    if (entry.type === 'heard' || (entry.type === 'read' && !fromStranger)) return;
    if (entry.type !== 'close' && entry.local && entry.remote) {
      const [from, to] =
        entry.type === 'sent' ? [entry.local, entry.remote] : [entry.remote, entry.local];
      return yield udpPacket(from, to, entry.bytes);
    }
    const [own, other] = this.ends.get(`${entry.host} ${entry.link}`) ?? [];
    if (!own || !other) return;
    if (entry.type === 'close') {
      this.ends.delete(`${entry.host} ${entry.link}`);
      if (entry.by === 'peer' && fromStranger) yield segment(other, own, TCP.FIN | TCP.ACK);
      return yield segment(own, other, (entry.by === 'reset' ? TCP.RST : TCP.FIN) | TCP.ACK);
    }
    const [from, to] = entry.type === 'sent' ? [own, other] : [other, own];
    for (let at = 0; at < entry.bytes.length; at += MAX_SEGMENT_BYTES) {
      yield segment(from, to, TCP.PSH | TCP.ACK, entry.bytes.subarray(at, at + MAX_SEGMENT_BYTES));
      if (entry.bytes.length > MAX_SEGMENT_BYTES) yield segment(to, from, TCP.ACK);
    }
  }

  private *open(entry: Entry & { type: 'open' }): Generator<Buffer, void> {
    const { host, peer, link } = entry;
    // The other end's `open` came first, and made the handshake.
    if (this.ends.has(`${host} ${link}`)) return;
    const own = { address: entry.local, next: 0 };
    const other = { address: entry.remote, next: 0 };
    this.ends.set(`${host} ${link}`, [own, other]);
    if (this.members.has(peer)) this.ends.set(`${peer} ${link}`, [other, own]);
    const [client, server] = entry.dialled ? [own, other] : [other, own];
    yield segment(client, server, TCP.SYN);
    yield segment(server, client, TCP.SYN | TCP.ACK);
    yield segment(client, server, TCP.ACK);
  }
}

function segment(from: End, to: End, flags: number, bytes: Buffer = Buffer.alloc(0)): Buffer {
  const head = { seq: from.next, ack: to.next, flags };
  from.next = (from.next + bytes.length + (flags & (TCP.SYN | TCP.FIN) ? 1 : 0)) % 2 ** 32;
  return tcpPacket(from.address, to.address, head, bytes);
}
