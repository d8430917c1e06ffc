import { createSocket } from 'node:dgram';
import { connect, createServer, isIPv4, isIPv6, type Socket } from 'node:net';
import { Observable, Subject, type Subscriber } from 'rxjs';
import {
  formatAddress,
  NetworkError,
  type Address,
  type Connection,
  type Datagram,
  type DatagramSocket,
  type Listener,
  type Network,
} from '../../actors/network.js';
import { plainHost, whyUnreachable } from './addresses.js';
import { Admission } from './admission.js';
import { endOf, SocketConnection } from './connection.js';
import { Directory } from './directory.js';
import { reasonOf } from './reasons.js';

/** Connections that one listener holds. */
export const MAX_CONNECTIONS = 16_384;
export const CONNECT_TIMEOUT_MS = 10_000;
const BACKLOG = 4096;
const DATAGRAM_BUFFER_BYTES = 4 * 1024 * 1024;
const STREAM_OPTIONS = { allowHalfOpen: true, noDelay: true };

export class SocketNetwork implements Network {
  private readonly open = new Set<{ close(): void; reset?(): void }>();
  private dials = 0;

  /** `source` is the address to dial from, where a protocol knows a host by it. */
  constructor(
    private readonly name: string,
    private readonly directory = new Directory(),
    private readonly source?: string,
  ) {}

  listen(wanted: Address): Observable<Listener> {
    return new Observable((subscriber) => {
      const connection$ = new Subject<Connection>();
      const admission = new Admission(MAX_CONNECTIONS);
      const server = createServer(STREAM_OPTIONS, (socket) => {
        if (!admission.admit(socket)) return void socket.destroy();
        const { name, link } = this.directory.lookUp(endOf(socket, 'remote'));
        connection$.next(this.adopt(socket, link, name, false));
      });
      // Once the server listens the subscriber is closed, so a later error, such as a failed
      // accept, is ignored.
      server.on('error', (error) => refuse(subscriber, 'listen on', wanted, error));
      const close = this.hold(() => server.close());
      server.listen({ ...wanted, backlog: BACKLOG }, () => {
        const bound = server.address();
        if (!bound || typeof bound === 'string') return;
        const address = { host: bound.address, port: bound.port };
        server.on('close', this.directory.register(address, { name: this.name }));
        subscriber.next({ address, connection$, close });
        subscriber.complete();
      });
    });
  }

  connect(to: Address): Observable<Connection> {
    return new Observable((subscriber) => {
      const link = `${this.name}#${++this.dials}`;
      let socket: Socket | undefined;
      const dial = (): void => {
        const attempt = connect({ ...to, ...STREAM_OPTIONS, localAddress: this.source });
        socket = attempt;
        attempt.setTimeout(CONNECT_TIMEOUT_MS, () => attempt.destroy(new Error('timed out')));
        attempt.on('error', (error) => {
          abandon();
          refuse(subscriber, 'connect to', to, error);
        });
        // The local port is known a tick after the attempt, which is before this process can accept
        // the connection.
        attempt.on('connectionAttempt', () => process.nextTick(() => this.announce(attempt, link)));
        attempt.once('connect', () => {
          socket = undefined;
          abandon();
          attempt.setTimeout(0).removeAllListeners('timeout').removeAllListeners('error');
          subscriber.next(this.adopt(attempt, link, this.nameOf(to), true));
          subscriber.complete();
        });
      };
      // It dials a moment later, when the hosts that started with this one are all listening.
      const soon = setImmediate(dial);
      const abandon = this.hold(() => {
        clearImmediate(soon);
        socket?.destroy();
      });
    });
  }

  bind(wanted: Address): Observable<DatagramSocket> {
    return new Observable((subscriber) => {
      const type = isIPv6(wanted.host) ? 'udp6' : 'udp4';
      const socket = createSocket({ type, recvBufferSize: DATAGRAM_BUFFER_BYTES });
      const datagram$ = new Subject<Datagram>();
      const unsendable$ = new Subject<string>();
      let lastRefused: string | undefined;
      let closed = false;
      const close = this.hold(() => {
        closed = true;
        // A datagram leaves a tick after `send`.
        setImmediate(() => socket.close());
      });
      const send = (bytes: Buffer, to: Address): void => {
        if (closed || !(to.port > 0 && to.port < 65_536)) return;
        if (this.directory.partitions.blocks(this.name, this.nameOf(to))) return;
        const host = type === 'udp6' && isIPv4(to.host) ? `::ffff:${to.host}` : to.host;
        socket.send(bytes, to.port, host, (error) => {
          if (!error || lastRefused === to.host) return;
          lastRefused = to.host;
          unsendable$.next(
            `cannot send to ${formatAddress(to)}: ${whyUnreachable(wanted.host, to.host) ?? reasonOf(error)}`,
          );
        });
      };
      socket.on('message', (bytes, { address, port }) => {
        const from = { host: plainHost(address), port };
        if (!closed && !this.directory.partitions.blocks(this.nameOf(from), this.name))
          datagram$.next({ bytes, from });
      });
      socket.on('error', (error) => {
        if (!subscriber.closed) close();
        refuse(subscriber, 'listen on', wanted, error);
      });
      socket.bind(wanted.port, wanted.host, () => {
        const bound = socket.address();
        const address = { host: bound.address, port: bound.port };
        socket.on('close', this.directory.register(address, { name: this.name }));
        subscriber.next({ address, datagram$, unsendable$, send, close });
        subscriber.complete();
      });
    });
  }

  nameOf(address: Address): string {
    return this.directory.lookUp(address).name;
  }

  shutDown(how: 'close' | 'reset'): void {
    for (const held of this.open) {
      if (how === 'reset' && held.reset) held.reset();
      else held.close();
    }
  }

  private announce(socket: Socket, link: string): void {
    socket.once(
      'close',
      this.directory.register(endOf(socket, 'local'), { name: this.name, link }),
    );
  }

  private adopt(socket: Socket, link: string, peer: string, dialled: boolean): Connection {
    const { partitions } = this.directory;
    const identity = { self: this.name, link, peer, dialled, partitions };
    const connection = new SocketConnection(socket, identity);
    this.open.add(connection);
    socket.once('close', () => this.open.delete(connection));
    return connection;
  }

  /** Keeps something for `shutDown`, and returns a `close` that runs `release` only once. */
  private hold(release: () => void): () => void {
    const held = {
      close: (): void => {
        if (this.open.delete(held)) release();
      },
    };
    this.open.add(held);
    return held.close;
  }
}

function refuse(subscriber: Subscriber<never>, verb: string, address: Address, error: Error): void {
  subscriber.error(
    new NetworkError(`cannot ${verb} ${formatAddress(address)}: ${reasonOf(error)}`),
  );
}
