import type { AddressInfo } from 'node:net';
import { Duplex } from 'node:stream';
import { IdleTimer } from '../../../actors/clock.js';
import type { Address, Connection } from '../../../actors/network.js';
import { connect } from '../../../actors/sockets.js';
import type { Tap } from '../../tap.js';
import type { Taps } from '../taps.js';
import {
  coded,
  isCallback,
  option,
  portOf,
  systemError,
  textOr,
  type Callback,
} from './arguments.js';
import { notFound, type Resolver } from './dns.js';
import { Handle, type EventLoop } from './event-loop.js';

/** What a program's sockets share. */
export interface NetworkStack {
  readonly loop: EventLoop;
  readonly taps: Taps;
  readonly resolver: Resolver;
}

type Done = (error?: Error | null) => void;

export function addressInfo({ host, port }: Address): AddressInfo {
  return { address: host, family: 'IPv4', port };
}

/** `net.Socket`, on a connection in memory. Its own fields are `#private`, since programs add theirs. */
export class Socket extends Duplex {
  connecting = false;
  bytesRead = 0;
  bytesWritten = 0;
  timeout: number | undefined;
  readonly #stack: NetworkStack;
  readonly #handle: Handle;
  #connection: Connection | undefined;
  #tap: Tap | undefined;
  #idle: IdleTimer | undefined;
  /** The write or end that waits for the connection, or for room in it. */
  #waiting: (() => void) | undefined;
  #onDestroy: (() => void) | undefined;
  #hasPeerEnded = false;
  #resets = false;

  constructor(stack: NetworkStack, [options]: unknown[]) {
    const signal = option(options, 'signal');
    super({
      allowHalfOpen: Boolean(option(options, 'allowHalfOpen')),
      emitClose: false,
      signal: signal instanceof AbortSignal ? signal : undefined,
    });
    this.#stack = stack;
    this.#handle = new Handle(stack.loop);
  }

  /** Gives a socket a connection that a server has accepted. */
  static adopt(socket: Socket, connection: Connection, onDestroy: () => void): void {
    socket.#onDestroy = onDestroy;
    socket.#open(connection);
  }

  get pending(): boolean {
    return !this.#connection || this.destroyed;
  }

  get readyState(): string {
    if (this.connecting) return 'opening';
    if (this.readable) return this.writable ? 'open' : 'readOnly';
    return this.writable ? 'writeOnly' : 'closed';
  }

  get bufferSize(): number {
    return this.writableLength;
  }

  get remoteAddress(): string | undefined {
    return this.#connection?.remote.host;
  }

  get remotePort(): number | undefined {
    return this.#connection?.remote.port;
  }

  get remoteFamily(): string | undefined {
    return this.#connection && 'IPv4';
  }

  get localAddress(): string | undefined {
    return this.#connection?.local.host;
  }

  get localPort(): number | undefined {
    return this.#connection?.local.port;
  }

  address(): object {
    return this.#connection ? addressInfo(this.#connection.local) : {};
  }

  connect(...given: unknown[]): this {
    const { loop, resolver } = this.#stack;
    const [first, second] = given;
    if (option(first, 'path') ?? (typeof first === 'string' && Number.isNaN(Number(first))))
      loop.owner.refuse('a Unix socket');
    const port = portOf(option(first, 'port') ?? first);
    const name = textOr(option(first, 'host') ?? second, 'localhost');
    const listener = given.find(isCallback);
    if (listener) this.once('connect', listener);
    if (this.destroyed) this.#reset();
    this.connecting = true;
    this.#handle.setActive(true);
    const host = resolver.route(name, port);
    if (!host) loop.complete('lookup', () => this.destroy(notFound(name)));
    else if (!loop.isOver) this.#dial({ host, port });
    return this;
  }

  override write(chunk: unknown, encoding?: BufferEncoding | Done, done?: Done): boolean {
    if (typeof encoding === 'function') return this.write(chunk, undefined, encoding);
    if (!(this.#hasPeerEnded && this.writableEnded && !this.allowHalfOpen))
      return encoding ? super.write(chunk, encoding, done) : super.write(chunk, done);
    const error = coded(new Error('This socket has been ended by the other party'), 'EPIPE');
    this.#stack.loop.nextTick(() => done?.(error));
    this.destroy(error);
    return false;
  }

  setTimeout(ms: number, listener?: Callback): this {
    const { loop } = this.#stack;
    this.timeout = ms;
    this.#idle?.cancel();
    this.#idle =
      ms > 0 && !this.destroyed
        ? new IdleTimer(loop.host.clock, ms, () =>
            loop.dispatch('timeout', () => this.emit('timeout')),
          )
        : undefined;
    return listener ? this[ms > 0 ? 'once' : 'off']('timeout', listener) : this;
  }

  setNoDelay(): this {
    return this;
  }

  setKeepAlive(): this {
    return this;
  }

  ref(): this {
    this.#handle.setReferenced(true);
    return this;
  }

  unref(): this {
    this.#handle.setReferenced(false);
    return this;
  }

  destroySoon(): void {
    if (this.writableFinished) this.destroy();
    else this.end().once('finish', () => this.destroy());
  }

  resetAndDestroy(): this {
    this.#resets = true;
    return this.destroy();
  }

  override _read(): void {
    this.#connection?.resume();
  }

  override _write(chunk: Buffer, _: unknown, done: Done): void {
    this.#whenOpen(done, (connection) => {
      // The program may use its buffer again.
      const bytes = Buffer.from(chunk);
      this.bytesWritten += bytes.length;
      this.#idle?.restart();
      if (bytes.length > 0) this.#tap?.sent(bytes);
      if (connection.write(bytes)) return done();
      this.#waiting = done;
      this.#handle.setActive(true);
    });
  }

  override _writev(chunks: { chunk: Buffer }[], done: Done): void {
    this._write(Buffer.concat(chunks.map(({ chunk }) => chunk)), undefined, done);
  }

  override _final(done: Done): void {
    if (!this.#connection && !this.connecting) return done();
    this.#whenOpen(done, (connection) => {
      this.#tap?.closed('self');
      connection.end();
      this.#stack.loop.complete('shutdown', done);
    });
  }

  override _destroy(error: Error | null, done: Done): void {
    const { loop, taps } = this.#stack;
    const waiting = this.#waiting;
    this.connecting = false;
    this.#waiting = undefined;
    this.#idle?.cancel();
    this.#idle = undefined;
    this.#handle.setActive(false);
    this.#tap?.closed('self');
    if (this.#tap) taps.forget(this.#tap);
    // After a plain close the connection stays, to answer any more data with a reset.
    if (!loop.isOver)
      this.#connection?.[this.#resets ? 'reset' : this.#hasPeerEnded ? 'close' : 'end']();
    this.#connection?.resume();
    done(error);
    this.#onDestroy?.();
    loop.complete('close', () => {
      waiting?.();
      this.emit('close', Boolean(error));
    });
  }

  /** A socket that has closed may connect again. */
  #reset(): void {
    const undestroy: unknown = Reflect.get(this, '_undestroy');
    if (isCallback(undestroy)) undestroy.call(this);
    this.#connection = this.#tap = undefined;
    this.#hasPeerEnded = this.#resets = false;
  }

  #dial(to: Address): void {
    const { loop } = this.#stack;
    connect(loop.host, to).subscribe({
      next: (connection) => {
        if (!this.connecting || this.#connection) return connection.reset();
        this.connecting = false;
        this.#open(connection);
        loop.dispatch('connect', () => {
          this.#idle?.restart();
          this.#goOn();
          this.emit('connect');
          this.emit('ready');
        });
      },
      error: ({ message }: Error) => {
        const code = message.endsWith('timed out')
          ? 'ETIMEDOUT'
          : message.endsWith('no such host')
            ? 'EHOSTUNREACH'
            : 'ECONNREFUSED';
        const text = `connect ${code} ${to.host}:${to.port}`;
        const error = systemError(code, 'connect', text, { address: to.host, port: to.port });
        loop.complete('error', () => this.destroy(error));
      },
    });
  }

  #open(connection: Connection): void {
    const { loop, taps } = this.#stack;
    const tap = taps.open(connection);
    const isCurrent = (): boolean => this.#connection === connection && !this.destroyed;
    [this.#connection, this.#tap] = [connection, tap];
    this.#handle.setActive(true);
    connection.drained$.subscribe(() => isCurrent() && loop.dispatch('drain', () => this.#goOn()));
    connection.data$.subscribe({
      next: (bytes) => {
        if (!isCurrent()) return connection.reset();
        tap.read(bytes);
        this.bytesRead += bytes.length;
        this.#idle?.restart();
        loop.dispatch(
          'data',
          () => this.push(Buffer.from(bytes)) || this.destroyed || connection.pause(),
        );
      },
      complete: () => {
        if (!isCurrent()) return connection.close();
        tap.closed('peer');
        this.#hasPeerEnded = true;
        this.#handle.setActive(this.#waiting !== undefined);
        loop.dispatch('end', () => {
          this.push(null);
          this.read(0);
        });
      },
      error: ({ message }: Error) => {
        tap.closed('reset');
        const error = systemError(
          message.endsWith('timed out') ? 'ETIMEDOUT' : 'ECONNRESET',
          'read',
        );
        loop.complete('error', () => isCurrent() && this.destroy(error));
      },
    });
  }

  #whenOpen(done: Done, use: (connection: Connection) => void): void {
    if (this.connecting) this.#waiting = () => this.#whenOpen(done, use);
    else if (this.#connection && !this.#stack.loop.isOver) use(this.#connection);
    else done(coded(new Error('Socket is closed'), 'ERR_SOCKET_CLOSED'));
  }

  #goOn(): void {
    const waiting = this.#waiting;
    this.#waiting = undefined;
    this.#handle.setActive(!this.#hasPeerEnded);
    waiting?.();
  }
}
