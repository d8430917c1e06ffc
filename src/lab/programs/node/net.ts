import { EventEmitter } from 'node:events';
import { BlockList, isIP, isIPv4, isIPv6, SocketAddress, type AddressInfo } from 'node:net';
import type { Address, Connection, Listener } from '../../../actors/network.js';
import { openListener } from '../../../actors/sockets.js';
import {
  coded,
  isCallback,
  numberOr,
  option,
  portOf,
  systemError,
  type Callback,
} from './arguments.js';
import { Handle } from './event-loop.js';
import { addressInfo, Socket, type NetworkStack } from './socket.js';

export function addressInUse(syscall: string, { host, port }: Address): Error {
  const text = `${syscall} EADDRINUSE: address already in use ${host}:${port}`;
  return systemError('EADDRINUSE', syscall, text, { address: host, port });
}

/** `net.Server`. Whatever address it asks for, it listens on its host's own. */
class Server extends EventEmitter {
  maxConnections: number | undefined;
  readonly #stack: NetworkStack;
  readonly #handle: Handle;
  readonly #options: unknown;
  #listener: Listener | undefined;
  #connections = 0;

  constructor(stack: NetworkStack, given: unknown[]) {
    super();
    [this.#stack, this.#options] = [stack, given[0]];
    this.#handle = new Handle(stack.loop);
    const listener = given.find(isCallback);
    if (listener) this.on('connection', listener);
  }

  get listening(): boolean {
    return this.#listener !== undefined;
  }

  address(): AddressInfo | null {
    return this.#listener ? addressInfo(this.#listener.address) : null;
  }

  listen(...given: unknown[]): this {
    const { loop, resolver } = this.#stack;
    const [first] = given;
    if (option(first, 'path') ?? (typeof first === 'string' && Number.isNaN(Number(first))))
      loop.owner.refuse('a Unix socket');
    if (this.#listener)
      throw coded(
        new Error('Listen method has been called more than once'),
        'ERR_SERVER_ALREADY_LISTEN',
      );
    const wanted = typeof first === 'object' || isCallback(first) ? option(first, 'port') : first;
    const address = { host: '0.0.0.0', port: portOf(wanted ?? 0) };
    const onListening = given.find(isCallback);
    if (onListening) this.once('listening', onListening);
    if (loop.isOver) return this;
    openListener(loop.host, address).subscribe({
      next: (listener) => {
        this.#listener = listener;
        this.#handle.setActive(true);
        resolver.ownPorts.add(listener.address.port);
        listener.connection$.subscribe((connection) => this.#accept(connection));
        loop.nextTick(() => this.#listener && this.emit('listening'));
      },
      error: () => loop.nextTick(() => this.emit('error', addressInUse('listen', address))),
    });
    return this;
  }

  close(callback?: Callback): this {
    const listener = this.#listener;
    const idle = coded(new Error('Server is not running.'), 'ERR_SERVER_NOT_RUNNING');
    if (callback) this.once('close', () => (listener ? callback() : callback(idle)));
    listener?.close();
    this.#listener = undefined;
    this.#handle.setActive(false);
    this.#closeIfDrained();
    return this;
  }

  getConnections(callback: Callback): this {
    this.#stack.loop.nextTick(() => callback(null, this.#connections));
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

  #accept(connection: Connection): void {
    const { loop } = this.#stack;
    if (this.#connections >= (this.maxConnections ?? Infinity)) {
      connection.close();
      return loop.dispatch('drop', () => this.emit('drop', {}));
    }
    const socket = new Socket(this.#stack, [this.#options]);
    Socket.adopt(socket, connection, () => {
      this.#connections--;
      this.#closeIfDrained();
    });
    if (option(this.#options, 'pauseOnConnect')) socket.pause();
    this.#connections++;
    loop.dispatch('connection', () =>
      this.emit('connection', Object.assign(socket, { server: this })),
    );
  }

  #closeIfDrained(): void {
    if (!this.#listener && this.#connections === 0)
      this.#stack.loop.nextTick(() => this.emit('close'));
  }
}

/** A class whose constructor is handed more than its caller gives. All hosts share its prototype. */
export function bound(
  type: new (stack: NetworkStack, given: unknown[]) => object,
  stack: NetworkStack,
): object {
  return new Proxy(type, {
    construct(_, given, derived): object {
      const made: unknown = Reflect.construct(type, [stack, given], derived);
      return made instanceof type ? made : new type(stack, given);
    },
    apply: (_, __, given: unknown[]) => new type(stack, given),
  });
}

/** `node:net`. */
export function netModule(stack: NetworkStack): object {
  const connect = (...given: unknown[]): Socket =>
    new Socket(stack, given).setTimeout(numberOr(option(given[0], 'timeout'), 0)).connect(...given);
  const OwnSocket = bound(Socket, stack);
  return {
    ...{ isIP, isIPv4, isIPv6, BlockList, SocketAddress },
    Socket: OwnSocket,
    Stream: OwnSocket,
    Server: bound(Server, stack),
    connect,
    createConnection: connect,
    createServer: (...given: unknown[]) => new Server(stack, given),
    setDefaultAutoSelectFamily: () => undefined,
  };
}
