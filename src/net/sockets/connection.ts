import type { Socket } from 'node:net';
import { filter, Subject, take } from 'rxjs';
import { NetworkError, WINDOW_BYTES, type Address, type Connection } from '../../actors/network.js';
import type { Partitions } from '../partitions.js';
import { FairReader } from './fair-reader.js';
import { reasonOf } from './reasons.js';

/** How long a closed connection may go without progress before it is dropped. */
export const LINGER_MS = 2000;
/** The longest that a closed connection is kept, whatever the peer does. */
export const MAX_LINGER_MS = 30_000;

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
  readonly link: string;
  readonly peer: string;
  readonly dialled: boolean;
  readonly local: Address;
  readonly remote: Address;
  private readonly input: FairReader;
  /** The writes of one tick, which leave in one system call. */
  private batch: Buffer[] = [];
  private batchBytes = 0;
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
    this.input = new FairReader(socket, (bytes) => this.closed || this.data$.next(bytes));
    socket.on('end', () => this.input.whenDone(() => this.closed || this.data$.complete()));
    socket.on('error', (error) =>
      this.input.whenDone(() => this.closed || this.data$.error(new NetworkError(reasonOf(error)))),
    );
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

  pause(): void {
    this.input.pause();
  }

  resume(): void {
    this.input.resume();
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
    socket.setTimeout(LINGER_MS, () => socket.destroy());
    const deadline = setTimeout(() => socket.destroy(), MAX_LINGER_MS).unref();
    socket.once('close', () => clearTimeout(deadline));
  }

  reset(): void {
    if (this.closed) return;
    this.closed = this.ended = true;
    this.writeBatch();
    // Node cannot reset a socket whose FIN is on its way.
    if (this.socket.writableEnded) this.socket.destroy();
    else if (!this.socket.destroyed) this.socket.resetAndDestroy();
  }

  private isCut(): boolean {
    return this.identity.partitions.blocks(this.identity.self, this.peer);
  }

  private flushSoon(): void {
    if (this.flushing) return;
    this.flushing = true;
    process.nextTick(this.flush);
  }

  private readonly flush = (): void => {
    if (this.isCut()) {
      const healed = filter(() => !this.isCut());
      this.identity.partitions.healed$.pipe(healed, take(1)).subscribe(this.flush);
      return;
    }
    this.flushing = false;
    this.writeBatch();
    if (this.ended) this.socket.end();
    this.checkDrained();
  };

  private writeBatch(): void {
    const { batch } = this;
    const bytes = batch.length > 1 ? Buffer.concat(batch, this.batchBytes) : batch[0];
    if (!bytes) return;
    this.batch = [];
    this.batchBytes = 0;
    if (this.socket.writable) this.socket.write(bytes);
  }

  private checkDrained(): void {
    if (!this.full || this.closed || this.queuedBytes >= WINDOW_BYTES) return;
    this.full = false;
    this.drained$.next();
  }
}

/** A dual-stack socket reports IPv4 peers as `::ffff:a.b.c.d`. */
export function endOf(socket: Socket, end: 'local' | 'remote'): Address {
  const host = socket[`${end}Address`] ?? '';
  return { host: host.replace(/^::ffff:(?=\d+\.)/, ''), port: socket[`${end}Port`] ?? 0 };
}
