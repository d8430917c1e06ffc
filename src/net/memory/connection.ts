import { Subject } from 'rxjs';
import { NetworkError, type Address, type Connection } from '../../actors/network.js';
import { KeepAlive } from '../keep-alive.js';
import type { Link } from './link.js';
import { Pipe, type PipeEnds } from './pipe.js';

export interface Side {
  readonly name: string;
  readonly address: Address;
  /** The link on which this side sends. */
  readonly out: Link;
  /** The connections of this side's host that are open, or still have something to send. */
  readonly open: Set<MemoryConnection>;
}

/** One end of a stream. Making the dialling end makes the accepting one. */
export class MemoryConnection implements Connection, PipeEnds {
  readonly data$ = new Subject<Buffer>();
  readonly drained$ = new Subject<void>();
  readonly local: Address;
  readonly remote: Address;
  readonly peer: string;
  readonly dialled: boolean;
  readonly other: MemoryConnection;
  readonly pipe: Pipe;
  private readonly open: Set<MemoryConnection>;
  private readonly out: Link;
  private probing: KeepAlive | undefined;
  private ended = false;
  /** Its FIN has arrived, behind all that it wrote. */
  private flushed = false;
  /** This end has no memory of the connection, and answers whatever comes with an RST. */
  private forgotten = false;
  closed = false;

  constructor(
    readonly link: string,
    here: Side,
    there: Side,
    dialler?: MemoryConnection,
  ) {
    this.local = here.address;
    this.remote = there.address;
    this.peer = there.name;
    this.dialled = !dialler;
    this.open = here.open;
    this.out = here.out;
    this.pipe = new Pipe(here.out, this);
    this.other = dialler ?? new MemoryConnection(link, there, here, this);
  }

  get queuedBytes(): number {
    return this.pipe.queuedBytes;
  }

  write(bytes: Buffer): boolean {
    return this.ended || this.pipe.write(bytes);
  }

  pause(unread?: Buffer): void {
    if (!this.closed) this.other.pipe.pause(unread);
  }

  resume(): void {
    this.other.pipe.resume();
  }

  keepAlive(): void {
    if (this.closed) return;
    const { clock, partitions } = this.out.context;
    this.probing ??= new KeepAlive(clock, partitions, {
      self: this.other.peer,
      peer: this.peer,
      isForgotten: () => this.other.forgotten,
      fail: (reason) => this.timedOut(reason),
    });
  }

  probePeer(): void {
    this.probing?.probeEarly(() => this.probe());
  }

  end(): void {
    if (this.ended) return;
    this.ended = true;
    this.pipe.signal(() => {
      this.flushed = true;
      if (this.closed) this.open.delete(this);
      this.other.finished();
    });
  }

  close(): void {
    this.end();
    this.release();
    if (this.flushed) this.open.delete(this);
  }

  /** What has not left this host yet dies with the connection. */
  reset(): void {
    if (this.forgotten || (this.closed && this.flushed)) return;
    this.forget();
    this.sendReset();
  }

  /** Sends a segment without data, which only an end that has forgotten the connection answers. */
  probe(): void {
    this.pipe.signal(() => this.other.forgotten && this.other.sendReset());
  }

  arrive(bytes: Buffer): void {
    this.other.probing?.heard();
    if (this.other.forgotten) this.other.sendReset();
    else if (!this.other.closed) this.other.data$.next(bytes);
  }

  drained(): void {
    if (!this.closed) this.drained$.next();
  }

  broken(reason = 'connection reset'): void {
    for (const end of [this, this.other]) end.pipe.destroy();
    for (const end of [this.other, this]) end.fail(reason);
  }

  timedOut(reason = 'connection timed out'): void {
    this.pipe.destroy();
    this.fail(reason);
  }

  private sendReset(): void {
    this.pipe.abort(() => this.broken());
  }

  private finished(): void {
    if (this.forgotten) this.sendReset();
    else if (!this.closed) this.data$.complete();
  }

  private fail(reason: string): void {
    const wasOpen = !this.closed;
    this.forget();
    if (wasOpen) this.data$.error(new NetworkError(reason));
  }

  private forget(): void {
    this.ended = this.forgotten = true;
    this.release();
    this.open.delete(this);
    this.other.probing?.check();
  }

  private release(): void {
    this.closed = true;
    this.probing?.stop();
    this.resume();
  }
}
