import { ByteQueue, type Measure } from '../../actors/framing.js';
import type { Host } from '../../actors/host.js';
import type { Address, Connection, DatagramSocket } from '../../actors/network.js';
import { quoted } from '../../actors/printable.js';
import { Mismatch, sleep, until, type Script } from './script.js';

/** How long a check waits for an answer, unless it says otherwise. */
export const PATIENCE_MS = 2000;
/** Unread input at which a server is said to flood. */
export const FLOOD_BYTES = 4 * 1024 * 1024;
export const FLOOD_DATAGRAMS = 10_000;

/** Tells the runner what crossed the wire, for the report, and that the script may go on. */
export type TrafficListener = (
  what: 'sent' | 'received' | 'closed' | 'drained',
  bytes?: Buffer,
) => void;

/** A string stands for its Latin-1 bytes. */
function bytesOf(data: Buffer | string): Buffer {
  return typeof data === 'string' ? Buffer.from(data, 'latin1') : data;
}

/** A check's connection, byte by byte. */
export class TestConnection {
  private readonly input = new ByteQueue();
  private state: 'open' | 'closed' | 'flooded' = 'open';
  /** When the server closed, if it has. */
  closedAtMs: number | undefined;

  constructor(
    host: Host,
    readonly socket: Connection,
    private readonly onTraffic: TrafficListener,
  ) {
    const closed = (): void => {
      if (this.state === 'open') this.state = 'closed';
      this.closedAtMs = host.clock.now();
      onTraffic('closed');
    };
    socket.drained$.subscribe(() => onTraffic('drained'));
    socket.data$.subscribe({
      next: (bytes) => {
        this.input.push(bytes);
        if (this.unread.length > FLOOD_BYTES) {
          this.state = 'flooded';
          socket.reset();
        }
        onTraffic('received', bytes);
      },
      error: closed,
      complete: closed,
    });
  }

  get unread(): Buffer {
    return this.input.held;
  }

  get isOpen(): boolean {
    return this.state === 'open';
  }

  send(data: Buffer | string): void {
    this.socket.write(bytesOf(data));
    this.onTraffic('sent', bytesOf(data));
  }

  /** Sends a few bytes at a time. */
  *trickle(data: Buffer | string, gapMs: number, pieceBytes = 1): Script {
    const bytes = bytesOf(data);
    for (let at = 0; at < bytes.length; at += pieceBytes) {
      if (at > 0) yield* sleep(gapMs);
      this.send(bytes.subarray(at, at + pieceBytes));
    }
  }

  /** The next frame, or nothing if the server closes or stays silent. */
  *tryRead(measure: Measure, timeoutMs = PATIENCE_MS): Script<Buffer | undefined> {
    const length = (): number | undefined => {
      const measured = this.unread.length > 0 ? measure(this.unread) : undefined;
      return measured !== undefined && measured <= this.unread.length ? measured : undefined;
    };
    yield* until(() => length() !== undefined || !this.isOpen, timeoutMs);
    if (this.state === 'flooded') throw new Mismatch('answers only', this.happened(timeoutMs));
    const found = length();
    return found === undefined ? undefined : this.input.take(found);
  }

  /** The next frame. `expected` says what it should be, in case there is none. */
  *read(measure: Measure, expected: string, timeoutMs = PATIENCE_MS): Script<Buffer> {
    const frame = yield* this.tryRead(measure, timeoutMs);
    if (!frame) throw new Mismatch(expected, this.happened(timeoutMs));
    return frame;
  }

  /** Exactly these bytes come next. It fails at the first byte that differs. */
  *expect(data: Buffer | string, timeoutMs = PATIENCE_MS): Script {
    const wanted = bytesOf(data);
    const agrees = (): boolean =>
      this.unread.subarray(0, wanted.length).equals(wanted.subarray(0, this.unread.length));
    yield* until(() => this.unread.length >= wanted.length || !agrees() || !this.isOpen, timeoutMs);
    if (!agrees()) throw new Mismatch(quoted(wanted), quoted(this.unread));
    if (this.unread.length < wanted.length) {
      throw new Mismatch(quoted(wanted), this.happened(timeoutMs));
    }
    this.input.take(wanted.length);
  }

  /** Whether the server sends something, or closes, in time. */
  stirs(timeoutMs = PATIENCE_MS): Script<boolean> {
    return until(() => this.unread.length > 0 || !this.isOpen, timeoutMs);
  }

  /** Whether the server closes in time, whatever it says first. */
  closes(timeoutMs = PATIENCE_MS): Script<boolean> {
    return until(() => !this.isOpen, timeoutMs);
  }

  /** The server closes, and says no more before it. */
  *expectClose(timeoutMs = PATIENCE_MS): Script {
    yield* this.stirs(timeoutMs);
    if (this.unread.length > 0) throw new Mismatch('a close', quoted(this.unread));
    if (this.isOpen) throw new Mismatch('a close', `a connection still open after ${timeoutMs} ms`);
  }

  /** The server says nothing for this long, and stays connected. */
  *expectSilence(ms: number): Script {
    if (!(yield* this.stirs(ms))) return;
    const got = this.unread.length > 0 ? quoted(this.unread) : 'a close';
    throw new Mismatch(`silence on an open connection for ${ms} ms`, got);
  }

  private happened(waitedMs: number): string {
    if (this.state === 'flooded') return `a flood of over ${FLOOD_BYTES} bytes`;
    const then = this.isOpen ? `nothing for ${waitedMs} ms` : 'a close';
    return this.unread.length > 0 ? `${quoted(this.unread)}, then ${then}` : then;
  }
}

/** A check's datagram port. */
export class TestPort {
  /** Once set, it gets each datagram as it comes, and none is left to read. */
  take: ((bytes: Buffer) => void) | undefined;
  lastSender: Address | undefined;
  private readonly inbox: Buffer[] = [];

  constructor(
    private readonly socket: DatagramSocket,
    /** Without one, it answers whoever wrote last. */
    private readonly server: Address | undefined,
    private readonly onTraffic: TrafficListener,
  ) {
    socket.datagram$.subscribe(({ bytes, from }) => {
      this.lastSender = from;
      if (this.take) this.take(bytes);
      else if (this.inbox.length < FLOOD_DATAGRAMS) this.inbox.push(bytes);
      onTraffic('received', bytes);
    });
  }

  get address(): Address {
    return this.socket.address;
  }

  send(data: Buffer | string, to = this.server ?? this.lastSender): void {
    if (to) this.socket.send(bytesOf(data), to);
    this.onTraffic('sent', bytesOf(data));
  }

  /** The first thing that `pick` makes of a datagram, or nothing. It sees each datagram once. */
  *tryPick<T>(
    pick: (bytes: Buffer) => T | false | undefined,
    timeoutMs = PATIENCE_MS,
  ): Script<T | undefined> {
    let found: T | undefined;
    const arrived = (): boolean => {
      for (let bytes; !found && (bytes = this.inbox.shift());) found = pick(bytes) || undefined;
      return found !== undefined;
    };
    yield* until(arrived, timeoutMs);
    return found;
  }

  /** The next datagram that `wanted` accepts, or nothing. Those before it are passed over. */
  tryRead(
    wanted: (bytes: Buffer) => boolean = () => true,
    timeoutMs?: number,
  ): Script<Buffer | undefined> {
    return this.tryPick((bytes) => wanted(bytes) && bytes, timeoutMs);
  }

  *read(
    expected: string,
    wanted?: (bytes: Buffer) => boolean,
    timeoutMs = PATIENCE_MS,
  ): Script<Buffer> {
    const bytes = yield* this.tryRead(wanted, timeoutMs);
    if (!bytes) throw new Mismatch(expected, `no such datagram in ${timeoutMs} ms`);
    return bytes;
  }
}
