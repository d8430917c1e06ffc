import type { Socket } from 'node:net';
import { filter, Subject, take } from 'rxjs';
import { NetworkError, WINDOW_BYTES, type Address, type Connection } from '../../actors/network.js';
import { KEEP_ALIVE_IDLE_MS, KeepAlive } from '../keep-alive.js';
import type { Partitions } from '../partitions.js';
import { plainHost } from './addresses.js';
import { RealClock } from './clock.js';
import { FairReader } from './fair-reader.js';
import { reasonOf } from './reasons.js';

/** How long a closed connection may go without progress before it is dropped. */
export const LINGER_MS = 2000;
/** The longest that a closed connection is kept, whatever the peer does. */
export const MAX_LINGER_MS = 30_000;

const PROBE_MS = 2;
/** The least idle time that a kernel takes, and how long it is set: too short for a second probe. */
const EARLY_IDLE_MS = 1000;
const EARLY_FOR_MS = 900;
const NO_BYTES = Buffer.alloc(0);

export interface Identity {
  readonly self: string;
  readonly link: string;
  readonly peer: string;
  readonly dialled: boolean;
  readonly partitions: Partitions;
}

export class SocketConnection implements Connection {
  readonly data$ = new Subject<Buffer>();
  readonly drained$ = new Subject<void>();
  readonly broken$ = new Subject<void>();
  readonly link: string;
  readonly peer: string;
  readonly dialled: boolean;
  readonly local: Address;
  readonly remote: Address;
  private readonly input: FairReader;
  /** The writes of one turn of the event loop, which leave in one system call. */
  private batch: Buffer[] = [];
  private batchBytes = 0;
  private probing: KeepAlive | undefined;
  private flushing = false;
  private full = false;
  private ended = false;
  private closed = false;

  constructor(
    private readonly socket: Socket,
    private readonly identity: Identity,
  ) {
    ({ link: this.link, peer: this.peer, dialled: this.dialled } = identity);
    this.local = endOf(socket, 'local');
    this.remote = endOf(socket, 'remote');
    this.input = new FairReader(socket, (bytes) => {
      if (!this.closed && this.isCutFromPeer()) return this.holdUntilHealed(bytes);
      this.probing?.heard();
      if (!this.closed) this.data$.next(bytes);
    });
    socket.on('end', () => this.input.whenDone(() => this.closed || this.data$.complete()));
    socket.on('error', (error) => {
      if (socket.readableEnded) this.broken$.next();
      this.input.whenDone(() => this.closed || this.data$.error(new NetworkError(reasonOf(error))));
    });
    socket.on('drain', () => this.checkDrained());
  }

  get queuedBytes(): number {
    return this.batchBytes + this.socket.writableLength;
  }

  write(bytes: Buffer): boolean {
    if (this.ended) return true;
    this.batch.push(bytes);
    this.batchBytes += bytes.length;
    if (this.batchBytes >= WINDOW_BYTES && !this.isCut()) this.writeBatch();
    this.flushSoon();
    this.full ||= this.queuedBytes >= WINDOW_BYTES;
    return !this.full;
  }

  pause(unread?: Buffer): void {
    if (!this.closed) this.input.pause(unread);
  }

  resume(): void {
    this.input.resume();
  }

  keepAlive(): void {
    const { socket, peer } = this;
    if (this.probing || socket.destroyed) return;
    socket.setKeepAlive(true, KEEP_ALIVE_IDLE_MS);
    // The kernel's probes pass a scenario's partitions.
    this.probing = new KeepAlive(new RealClock(), this.identity.partitions, {
      self: this.identity.self,
      peer,
      isForgotten: () => false,
      fail: (reason) => {
        if (!this.closed) this.data$.error(new NetworkError(reason));
        this.abort();
      },
    });
    socket.once('close', () => this.probing?.stop());
  }

  /** Node has no call for this, but a kernel probes at once when the idle time is set to one that has passed. */
  probePeer(): void {
    const { socket } = this;
    this.probing?.probeEarly(() => {
      socket.setKeepAlive(true, EARLY_IDLE_MS);
      setTimeout(() => socket.setKeepAlive(true, KEEP_ALIVE_IDLE_MS), EARLY_FOR_MS).unref();
    });
  }

  end(): void {
    this.ended = true;
    this.flushSoon();
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.end();
    // Closing with unread input would send a reset, which can destroy our last message.
    const { socket } = this;
    if (socket.destroyed) return;
    this.input.resume();
    // A FIN would tell the peer that it has had all there was.
    const drop = (): void => (this.queuedBytes > 0 ? this.abort() : void socket.destroy());
    socket.setTimeout(LINGER_MS, drop);
    const deadline = setTimeout(drop, MAX_LINGER_MS).unref();
    socket.once('close', () => clearTimeout(deadline));
  }

  reset(): void {
    if (this.closed) return;
    this.closed = this.ended = true;
    this.writeBatch();
    this.abort();
  }

  private abort(): void {
    const { socket } = this;
    // Node cannot reset a socket whose FIN is on its way. By then the kernel has every byte.
    if (socket.writableEnded && !socket.writableFinished) socket.destroy();
    else if (!socket.destroyed) socket.resetAndDestroy();
  }

  /** Only once the kernel has every byte, so that until then the socket can still be reset. */
  private finish(): void {
    const { socket } = this;
    if (socket.writableLength === 0) socket.end();
    else if (socket.writable) socket.write(NO_BYTES, () => socket.end());
  }

  private isCut(): boolean {
    return this.identity.partitions.blocks(this.identity.self, this.peer);
  }

  private isCutFromPeer(): boolean {
    return this.identity.partitions.blocks(this.peer, this.identity.self);
  }

  /** A peer in another process knows of no partition, and writes on. */
  private holdUntilHealed(bytes: Buffer): void {
    this.input.pause(bytes);
    const healed = filter(() => !this.isCutFromPeer());
    this.identity.partitions.healed$.pipe(healed, take(1)).subscribe(() => this.input.resume());
  }

  private flushSoon(): void {
    if (this.flushing) return;
    this.flushing = true;
    // After all sockets that were ready have been served. A peer that sleeps is then woken once for
    // many writes, and waking it is most of what a small write costs.
    setImmediate(this.flush);
  }

  private readonly flush = (): void => {
    if (this.isCut()) {
      const healed = filter(() => !this.isCut());
      this.identity.partitions.healed$.pipe(healed, take(1)).subscribe(this.flush);
      return;
    }
    this.flushing = false;
    this.writeBatch();
    if (this.ended) this.finish();
    this.checkDrained();
  };

  private writeBatch(): void {
    const { batch } = this;
    const bytes = batch.length > 1 ? Buffer.concat(batch, this.batchBytes) : batch[0];
    if (!bytes) return;
    this.batch = [];
    this.batchBytes = 0;
    const { socket } = this;
    if (socket.writable) socket.write(bytes);
    // Nothing reads a socket after its FIN, so only another write shows the reset that this one may earn.
    if (socket.readableEnded && this.broken$.observed)
      setTimeout(() => socket.writable && socket.write(NO_BYTES), PROBE_MS).unref();
  }

  private checkDrained(): void {
    if (!this.full || this.closed || this.queuedBytes >= WINDOW_BYTES) return;
    this.full = false;
    this.drained$.next();
  }
}

export function endOf(socket: Socket, end: 'local' | 'remote'): Address {
  const host = socket[`${end}Address`] ?? '';
  return { host: plainHost(host), port: socket[`${end}Port`] ?? 0 };
}
