import { Subject } from 'rxjs';
import { NetworkError, type Address, type Connection } from '../../actors/network.js';
import type { Link } from './link.js';
import { Pipe, type PipeEnds } from './pipe.js';

export interface Side {
  readonly name: string;
  readonly address: Address;
  /** The link on which this side sends. */
  readonly out: Link;
  /** The open connections of this side's host. */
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
  private ended = false;
  private closed = false;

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
    this.pipe = new Pipe(here.out, this);
    this.other = dialler ?? new MemoryConnection(link, there, here, this);
  }

  get queuedBytes(): number {
    return this.pipe.queuedBytes;
  }

  write(bytes: Buffer): boolean {
    return this.ended || this.pipe.write(bytes);
  }

  pause(): void {
    if (!this.closed) this.other.pipe.pause();
  }

  resume(): void {
    this.other.pipe.resume();
  }

  end(): void {
    if (this.ended) return;
    this.ended = true;
    this.pipe.signal(() => this.other.finished());
  }

  close(): void {
    this.end();
    this.release();
  }

  reset(): void {
    if (this.closed) return;
    this.ended = true;
    this.release();
    this.pipe.signal(() => this.broken('connection reset'));
  }

  arrive(bytes: Buffer): void {
    if (!this.other.closed) this.other.data$.next(bytes);
  }

  drained(): void {
    if (!this.closed) this.drained$.next();
  }

  broken(reason: string): void {
    for (const end of [this, this.other]) end.pipe.destroy();
    for (const end of [this.other, this]) {
      if (end.closed) continue;
      end.release();
      end.data$.error(new NetworkError(reason));
    }
  }

  private finished(): void {
    if (!this.closed) this.data$.complete();
  }

  private release(): void {
    this.closed = true;
    this.open.delete(this);
    this.resume();
  }
}
