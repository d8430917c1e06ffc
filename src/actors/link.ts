import {
  Subject,
  take,
  tap,
  type Observable,
  type OperatorFunction,
  type Subscription,
} from 'rxjs';
import { Flow, STALL_MS, type BackPressure } from './back-pressure.js';
import { IdleTimer } from './clock.js';
import type { Effect } from './effects.js';
import { FrameError } from './framing.js';
import type { Host } from './host.js';
import type { Closer, Tagged } from './journal.js';
import { NetworkError, WINDOW_BYTES, type Connection } from './network.js';
import type { Silence } from './operators.js';
import { RateLimiter } from './rate-limiter.js';

/** One end's view of a stream protocol. */
export interface Codec<In, Out> {
  readonly decode: OperatorFunction<Buffer, In>;
  encode(message: Out): Buffer;
}

/** What an attached machine may emit. `flush` asks for `flushed`: bulk senders wait for it. */
export type Outgoing<Out, N = never> = Effect<Out, N> | { type: 'flush' };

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
  /**
   * Sends the machine `silence` when no message has gone either way for this long. It does what the
   * operator `silence` does, in less memory.
   */
  readonly silenceMs?: number;
  /** Notices within a minute that a quiet peer is dead or out of reach, which is then a reset. */
  readonly keepAlive?: boolean;
  /** Shared by all of a server's connections, so that a fast sender waits for a slow reader. */
  readonly backPressure?: BackPressure;
}

/** Who hears a link's own events. */
export interface LinkListener {
  deliver(event: LinkEvent | Silence): void;
  /** The connection is lost, and nothing more will come. */
  stop(): void;
}

/** A connection that carries messages. It writes them in the journal, and holds the peer to limits. */
export class MessageLink<In extends Tagged, Out extends Tagged> {
  /** The peer's messages. Each has had its turn before the next is framed. */
  readonly heard$ = new Subject<In>();
  private listener: LinkListener | undefined;
  private reading: Subscription | undefined;
  private readonly relaying: Subscription | undefined;
  private readonly flow: Flow | undefined;
  private idle: IdleTimer | undefined;
  private closed = false;

  constructor(
    private readonly host: Host,
    private readonly connection: Connection,
    private readonly options: LinkOptions<In, Out>,
  ) {
    const { link, peer, local, remote, dialled } = connection;
    const t = host.clock.now();
    host.record({ t, host: host.name, type: 'open', link, peer, local, remote, dialled });
    if (options.keepAlive) connection.keepAlive();
    this.flow =
      options.backPressure &&
      new Flow(options.backPressure, connection, () =>
        this.giveUp(`it took nothing for ${STALL_MS / 1000} s, while a sender waited`),
      );
    this.relaying = options.relayed$ && host.subscribe(options.relayed$, (each) => this.send(each));
  }

  /** Begins to read. Call it in the turn that made the link. `reader` gets the messages before `heard$` does. */
  read(listener: LinkListener, reader?: { deliver(message: In): void }): void {
    this.listener = listener;
    const { host, connection, options } = this;
    const { link, peer, dialled } = connection;
    const rateLimiter = dialled || options.bulk ? undefined : new RateLimiter();
    if (options.silenceMs !== undefined) {
      this.idle = new IdleTimer(host.clock, options.silenceMs, () =>
        listener.deliver({ type: 'silence' }),
      );
    }
    const read = (bytes: Buffer): void => {
      const t = host.clock.now();
      host.record({ t, host: host.name, type: 'read', link, peer, bytes });
      this.cutOff(rateLimiter?.read(t));
    };
    const { data$ } = this.flow ?? connection;
    this.reading = data$.pipe(tap(read), options.codec.decode).subscribe({
      next: (message) => {
        const t = host.clock.now();
        host.record({ t, host: host.name, type: 'heard', link, peer, message });
        this.idle?.restart();
        host.guard(() => {
          reader?.deliver(message);
          this.heard$.next(message);
        });
        this.cutOff(rateLimiter?.heard(t));
      },
      error: (error: unknown) => this.broken(error),
      complete: () => this.disconnect('peer'),
    });
  }

  send(message: Out): void {
    if (this.closed) return;
    const { host, connection } = this;
    const { link, peer } = connection;
    const { codec, sendLimitBytes = this.flow?.limitBytes ?? SEND_LIMIT_BYTES } = this.options;
    if (connection.queuedBytes > sendLimitBytes)
      return this.giveUp(`over ${sendLimitBytes} bytes were waiting for it`);
    const bytes = codec.encode(message);
    host.record({ t: host.clock.now(), host: host.name, type: 'sent', link, peer, message, bytes });
    connection.write(bytes);
    this.flow?.wrote(bytes.length);
    this.idle?.restart();
  }

  perform(effect: Outgoing<Out>): void {
    if (effect.type === 'send') this.send(effect.message);
    else if (effect.type === 'flush') this.flush();
  }

  ended(): void {
    this.close();
  }

  /** Asks for `flushed` once there is room to send more. */
  private flush(): void {
    const { host, connection } = this;
    const flushed = (): void => this.listener?.deliver({ type: 'flushed' });
    // Through a timer and not at once, so that a bulk sender lets other work run.
    if (connection.queuedBytes < WINDOW_BYTES) host.clock.after(0, flushed);
    else host.subscribe(connection.drained$.pipe(take(1)), flushed);
  }

  close(by: Closer = 'self'): void {
    if (this.closed) return;
    this.closed = true;
    this.idle?.cancel();
    this.reading?.unsubscribe();
    this.relaying?.unsubscribe();
    this.flow?.releaseSenders();
    const { host, connection } = this;
    const { link, peer } = connection;
    host.record({ t: host.clock.now(), host: host.name, type: 'close', link, peer, by });
    connection.close();
  }

  private giveUp(why: string): void {
    this.host.blame(this.connection.peer, `a peer must read: ${why}`);
    this.connection.reset();
    this.disconnect('reset');
  }

  private cutOff(rule: string | undefined): void {
    if (rule !== undefined && !this.closed) this.broken(new FrameError(rule));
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
      this.listener?.deliver({ type: 'disconnected', by });
      if (!lingers) this.listener?.stop();
    });
  }
}
