import { Subject, Subscription, take, tap, type Observable, type OperatorFunction } from 'rxjs';
import { FrameError } from './framing.js';
import type { Host } from './host.js';
import type { Closer, Tagged } from './journal.js';
import { NetworkError, WINDOW_BYTES, type Connection } from './network.js';
import { RateLimiter } from './rate-limiter.js';

/** One end's view of a stream protocol. */
export interface Codec<In, Out> {
  readonly decode: OperatorFunction<Buffer, In>;
  encode(message: Out): Buffer;
}

/** What an attached machine hears besides messages. After `disconnected` it is stopped. */
export type LinkEvent = { type: 'disconnected'; by: Closer } | { type: 'flushed' };

/** Unsent bytes at which a peer that does not read is cut off. */
export const SEND_LIMIT_BYTES = 1024 * 1024;

export interface LinkOptions<In, Out> {
  readonly codec: Codec<In, Out>;
  /** What others say to this peer. It is sent without waking the machine, so fan-out is cheap. */
  readonly relayed$?: Observable<Out>;
  /** Read at each send, so it may be a getter. */
  readonly sendLimitBytes?: number;
  /** The protocol has limits of its own on floods and trickles. */
  readonly bulk?: boolean;
  /** The machine outlives the peer's FIN, to send what it still owes. It must end by itself. */
  readonly halfOpen?: boolean;
}

/** A connection that carries messages. It writes them in the journal, and holds the peer to limits. */
export class MessageLink<In extends Tagged, Out extends Tagged> {
  /** The peer's messages. Each has had its turn before the next is framed. */
  readonly heard$ = new Subject<In>();
  /** It completes when the connection is lost. */
  readonly event$ = new Subject<LinkEvent>();
  private readonly open = new Subscription();

  constructor(
    private readonly host: Host,
    private readonly connection: Connection,
    private readonly options: LinkOptions<In, Out>,
  ) {
    const { link, peer, local, remote, dialled } = connection;
    const t = host.clock.now();
    host.record({ t, host: host.name, type: 'open', link, peer, local, remote, dialled });
    if (options.relayed$) this.open.add(host.subscribe(options.relayed$, (m) => this.send(m)));
  }

  /** Begins to read. Call it in the turn that made the link, once its streams are connected. */
  read(): void {
    const { host, connection, options } = this;
    const { link, peer, dialled } = connection;
    const rateLimiter = dialled || options.bulk ? undefined : new RateLimiter();
    const read = (bytes: Buffer): void => {
      const t = host.clock.now();
      host.record({ t, host: host.name, type: 'read', link, peer, bytes });
      this.cutOff(rateLimiter?.read(t));
    };
    const reading = connection.data$.pipe(tap(read), options.codec.decode).subscribe({
      next: (message) => {
        const t = host.clock.now();
        host.record({ t, host: host.name, type: 'heard', link, peer, message });
        host.guard(() => this.heard$.next(message));
        this.cutOff(rateLimiter?.heard(t));
      },
      error: (error: unknown) => this.broken(error),
      complete: () => this.disconnect('peer'),
    });
    this.open.add(reading);
  }

  send(message: Out): void {
    if (this.open.closed) return;
    const { host, connection } = this;
    const { link, peer } = connection;
    const { codec, sendLimitBytes = SEND_LIMIT_BYTES } = this.options;
    if (connection.queuedBytes > sendLimitBytes) {
      host.blame(peer, `a peer must read: over ${sendLimitBytes} bytes were waiting for it`);
      connection.reset();
      return this.disconnect('reset');
    }
    const bytes = codec.encode(message);
    host.record({ t: host.clock.now(), host: host.name, type: 'sent', link, peer, message, bytes });
    connection.write(bytes);
  }

  /** Asks for `flushed` once there is room to send more. */
  flush(): void {
    const { host, connection } = this;
    const flushed = (): void => this.event$.next({ type: 'flushed' });
    // By the clock, so that a bulk sender lets the rest of the world have its turn.
    if (connection.queuedBytes < WINDOW_BYTES) host.clock.after(0, flushed);
    else host.subscribe(connection.drained$.pipe(take(1)), flushed);
  }

  close(by: Closer = 'self'): void {
    if (this.open.closed) return;
    this.open.unsubscribe();
    const { host, connection } = this;
    const { link, peer } = connection;
    host.record({ t: host.clock.now(), host: host.name, type: 'close', link, peer, by });
    connection.close();
  }

  private cutOff(rule: string | undefined): void {
    if (rule !== undefined && !this.open.closed) this.broken(new FrameError(rule));
  }

  private broken(error: unknown): void {
    if (error instanceof FrameError) this.host.blame(this.connection.peer, error.message);
    else if (!(error instanceof NetworkError)) this.host.fail(error, 'decoding');
    this.disconnect(error instanceof NetworkError ? 'reset' : 'self');
  }

  private disconnect(by: Closer): void {
    const lingers = by === 'peer' && this.options.halfOpen;
    this.host.guard(() => {
      if (!lingers) this.close(by);
      this.event$.next({ type: 'disconnected', by });
      if (!lingers) this.event$.complete();
    });
  }
}
