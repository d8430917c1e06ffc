import { EventEmitter } from 'node:events';
import type { AddressInfo } from 'node:net';
import {
  MAX_DATAGRAM_BYTES,
  type Address,
  type Datagram,
  type DatagramSocket,
} from '../../../actors/network.js';
import { openSocket } from '../../../actors/sockets.js';
import {
  bytesOf,
  coded,
  isCallback,
  option,
  portOf,
  systemError,
  textOr,
  type Callback,
} from './arguments.js';
import { notFound } from './dns.js';
import { Handle } from './event-loop.js';
import { addressInUse, bound } from './net.js';
import { addressInfo, type NetworkStack } from './socket.js';

/** `dgram.Socket`. */
class Socket extends EventEmitter {
  readonly #stack: NetworkStack;
  readonly #handle: Handle;
  #socket: DatagramSocket | undefined;
  #remote: Address | undefined;
  #isClosed = false;

  constructor(stack: NetworkStack, given: unknown[]) {
    super();
    this.#stack = stack;
    this.#handle = new Handle(stack.loop);
    const listener = given.find(isCallback);
    if (listener) this.on('message', listener);
  }

  bind(...given: unknown[]): this {
    const { loop, resolver } = this.#stack;
    this.#assertOpen();
    if (this.#socket) throw coded(new Error('Socket is already bound'), 'ERR_SOCKET_ALREADY_BOUND');
    const [first] = given;
    const wanted = typeof first === 'object' || isCallback(first) ? option(first, 'port') : first;
    const address = { host: '0.0.0.0', port: portOf(wanted ?? 0) };
    const onListening = given.find(isCallback);
    if (onListening) this.once('listening', onListening);
    if (loop.isOver) return this;
    openSocket(loop.host, address).subscribe({
      next: (socket) => {
        this.#socket = socket;
        this.#handle.setActive(true);
        resolver.ownPorts.add(socket.address.port);
        socket.datagram$.subscribe((datagram) => this.#receive(socket.address, datagram));
        loop.nextTick(() => this.#isClosed || this.emit('listening'));
      },
      error: () => loop.nextTick(() => this.emit('error', addressInUse('bind', address))),
    });
    return this;
  }

  connect(port: unknown, ...rest: unknown[]): void {
    const { loop, resolver } = this.#stack;
    const name = textOr(rest[0], 'localhost');
    const host = resolver.route(name, portOf(port));
    const listener = rest.find(isCallback);
    if (!this.#socket) this.bind();
    if (!host) return loop.complete('lookup', () => this.#report(listener, notFound(name)));
    this.#remote = { host, port: portOf(port) };
    if (listener) this.once('connect', listener);
    loop.nextTick(() => this.emit('connect'));
  }

  disconnect(): void {
    this.#remote = undefined;
  }

  /** `send(message[, offset, length][, port][, address][, callback])` */
  send(message: unknown, ...given: unknown[]): void {
    const { loop, resolver, taps } = this.#stack;
    this.#assertOpen();
    const callback = given.find(isCallback);
    const rest = given.filter((each) => each !== undefined && !isCallback(each));
    const hasRange = rest.length > (this.#remote ? 1 : 2);
    const [offset = 0, length = Infinity] = hasRange ? rest.splice(0, 2).map(Number) : [];
    const parts: unknown[] = Array.isArray(message) ? message : [message];
    const bytes = Buffer.concat(parts.map((part) => bytesOf(part))).subarray(
      offset,
      offset + length,
    );
    const name = textOr(rest[1], 'localhost');
    const port = this.#remote?.port ?? portOf(rest[0]);
    const host = this.#remote?.host ?? resolver.route(name, port);
    if (!this.#socket) this.bind();
    if (!host) return loop.complete('lookup', () => this.#report(callback, notFound(name)));
    if (bytes.length > MAX_DATAGRAM_BYTES)
      return loop.nextTick(() => callback?.(systemError('EMSGSIZE', 'send')));
    if (!this.#socket || loop.isOver) return;
    taps.between(this.#socket.address, { host, port }).sent(bytes);
    this.#socket.send(bytes, { host, port });
    if (callback) loop.complete('sent', () => callback(null, bytes.length));
  }

  close(callback?: Callback): this {
    this.#assertOpen();
    this.#isClosed = true;
    if (callback) this.once('close', callback);
    this.#socket?.close();
    this.#handle.setActive(false);
    this.#stack.loop.nextTick(() => this.emit('close'));
    return this;
  }

  address(): AddressInfo {
    this.#assertOpen();
    if (!this.#socket) throw systemError('EBADF', 'getsockname');
    return addressInfo(this.#socket.address);
  }

  remoteAddress(): AddressInfo {
    if (!this.#remote) throw coded(new Error('Not connected'), 'ERR_SOCKET_DGRAM_NOT_CONNECTED');
    return addressInfo(this.#remote);
  }

  ref(): this {
    this.#handle.setReferenced(true);
    return this;
  }

  unref(): this {
    this.#handle.setReferenced(false);
    return this;
  }

  setBroadcast(isOn: unknown): void {
    if (isOn) this.#stack.loop.owner.refuse('UDP broadcast');
  }

  addMembership(): void {
    this.#stack.loop.owner.refuse('UDP multicast');
  }

  // A simulated link has no buffer to overflow, and no routers.
  setRecvBufferSize(): void {}
  setSendBufferSize(): void {}
  setTTL(): void {}

  #receive(local: Address, { bytes, from }: Datagram): void {
    const remote = this.#remote ?? from;
    if (remote.host !== from.host || remote.port !== from.port) return;
    this.#stack.taps.between(local, from).read(bytes);
    const sender = { ...addressInfo(from), size: bytes.length };
    this.#stack.loop.dispatch('message', () => this.emit('message', Buffer.from(bytes), sender));
  }

  #report(callback: Callback | undefined, error: Error): void {
    if (callback) callback(error);
    else this.emit('error', error);
  }

  #assertOpen(): void {
    if (this.#isClosed) throw coded(new Error('Not running'), 'ERR_SOCKET_DGRAM_NOT_RUNNING');
  }
}

/** `node:dgram`. */
export function dgramModule(stack: NetworkStack): object {
  return {
    Socket: bound(Socket, stack),
    createSocket: (...given: unknown[]) => new Socket(stack, given),
  };
}
