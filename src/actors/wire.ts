import { take, tap, type Observable, type OperatorFunction, type Subscription } from 'rxjs';
import type { Actor, AnyActorRef, AnyStateMachine, EventFromLogic, InputFrom } from 'xstate';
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

/** What a wired machine may emit. */
export type Outgoing<Out, N = never> =
  | { type: 'send'; message: Out }
  | { type: 'note'; note: N }
  | { type: 'blame'; rule: string }
  /** Asks for `flushed` once there is room to send more: bulk senders wait for it. */
  | { type: 'flush' };

/** What a wired machine hears besides messages. After `disconnected` it is stopped. */
export type LinkEvent = { type: 'disconnected'; by: Closer } | { type: 'flushed' };

/** Unsent bytes at which a peer that does not read is cut off. */
export const SEND_LIMIT_BYTES = 1024 * 1024;

export interface Wiring<M extends AnyStateMachine, Out> {
  readonly input: InputFrom<M>;
  readonly codec: Codec<EventFromLogic<M>, Out>;
  /** What others say to this peer. It is sent without waking the machine, so fan-out is cheap. */
  readonly relayed$?: Observable<Out>;
  /** Read at each send, so it may be a getter. */
  readonly sendLimitBytes?: number;
  /** The protocol has limits of its own on floods and trickles. */
  readonly bulk?: boolean;
  /** The machine outlives the peer's FIN, to send what it still owes. It must end by itself. */
  readonly halfOpen?: boolean;
  /** Called once, however the connection ended. */
  readonly onEnd?: () => void;
}

/**
 * Runs a machine on a connection: bytes ─▶ decode ─▶ machine ─▶ encode ─▶ bytes. When either of the
 * two ends, so does the other.
 */
export function wire<M extends AnyStateMachine, Out extends Tagged>(
  host: Host,
  connection: Connection,
  machine: M,
  wiring: Wiring<M, Out>,
): Actor<M> {
  return new Wire(host, connection, machine, wiring).actor;
}

class Wire<M extends AnyStateMachine, Out extends Tagged> {
  readonly actor: Actor<M>;
  private readonly reading: Subscription | undefined;
  private readonly relaying: Subscription | undefined;
  private closed = false;

  constructor(
    private readonly host: Host,
    private readonly connection: Connection,
    machine: M,
    private readonly wiring: Wiring<M, Out>,
  ) {
    const { link, peer, local, remote, dialled } = connection;
    const { clock, name } = host;
    host.record({ t: clock.now(), host: name, type: 'open', link, peer, local, remote, dialled });
    this.relaying = wiring.relayed$?.subscribe((message) => this.send(message));
    this.actor = host.spawn(machine, {
      name: dialled ? `${machine.id} to ${peer}` : `${machine.id} for ${peer}`,
      input: wiring.input,
      onEmit: (event: Outgoing<Out, Tagged>) => this.obey(event),
      onEnd: () => this.end(),
    });
    if (this.closed) return;
    const rateLimiter = dialled || wiring.bulk ? undefined : new RateLimiter();
    const read = (bytes: Buffer): void => {
      const t = clock.now();
      host.record({ t, host: name, type: 'read', link, peer, bytes });
      this.cutOff(rateLimiter?.read(t));
    };
    this.reading = connection.data$.pipe(tap(read), wiring.codec.decode).subscribe({
      next: (message) => {
        const t = clock.now();
        host.record({ t, host: name, type: 'heard', link, peer, message });
        this.actor.send(message);
        this.cutOff(rateLimiter?.heard(t));
      },
      error: (error: unknown) => this.broken(error),
      complete: () => this.disconnect('peer'),
    });
  }

  private obey(event: Outgoing<Out, Tagged>): void {
    if (event.type === 'send') this.send(event.message);
    else if (event.type === 'note') this.host.note(event.note);
    else if (event.type === 'blame') this.host.blame(this.connection.peer, event.rule);
    else this.flush();
  }

  private send(message: Out): void {
    if (this.closed) return;
    const { host, connection } = this;
    const { link, peer } = connection;
    const { codec, sendLimitBytes = SEND_LIMIT_BYTES } = this.wiring;
    if (connection.queuedBytes > sendLimitBytes) {
      host.blame(peer, `a peer must read: over ${sendLimitBytes} bytes were waiting for it`);
      connection.reset();
      this.close('reset');
      // Later, so that whoever is going through a list of peers does not see it change.
      host.clock.after(0, () => this.disconnect('reset'));
      return;
    }
    const bytes = codec.encode(message);
    host.record({ t: host.clock.now(), host: host.name, type: 'sent', link, peer, message, bytes });
    connection.write(bytes);
  }

  private cutOff(rule: string | undefined): void {
    if (rule !== undefined && !this.closed) this.broken(new FrameError(rule));
  }

  private flush(): void {
    const flushed = (): void => this.tell({ type: 'flushed' });
    if (this.connection.queuedBytes < WINDOW_BYTES) this.host.clock.after(0, flushed);
    else this.connection.drained$.pipe(take(1)).subscribe(flushed);
  }

  private broken(error: unknown): void {
    if (error instanceof FrameError) this.host.blame(this.connection.peer, error.message);
    else if (!(error instanceof NetworkError)) this.host.fail(error, 'decoding');
    this.disconnect(error instanceof NetworkError ? 'reset' : 'self');
  }

  private disconnect(by: Closer): void {
    const lingers = by === 'peer' && this.wiring.halfOpen;
    if (!lingers) this.close(by);
    this.tell({ type: 'disconnected', by });
    if (!lingers) this.actor.stop();
  }

  private tell(event: LinkEvent): void {
    const actor: AnyActorRef = this.actor;
    if (this.host.actors.has(actor)) actor.send(event);
  }

  private close(by: Closer): void {
    if (this.closed) return;
    this.closed = true;
    const { host, connection } = this;
    const { link, peer } = connection;
    this.reading?.unsubscribe();
    this.relaying?.unsubscribe();
    host.record({ t: host.clock.now(), host: host.name, type: 'close', link, peer, by });
    connection.close();
  }

  private end(): void {
    this.close('self');
    this.wiring.onEnd?.();
  }
}
