import { createSocket, type Socket as UdpSocket } from 'node:dgram';
import { once } from 'node:events';
import { connect as dial, createServer, type Socket } from 'node:net';
import type { Host } from '../../../actors/host.js';
import {
  formatAddress,
  type Address,
  type Connection,
  type DatagramSocket,
} from '../../../actors/network.js';
import { accept, connect, openSocket } from '../../../actors/sockets.js';
import type { Transport } from '../../../worlds/world.js';
import type { Taps } from '../taps.js';

/** The real sockets that one process is joined by. Further connections are reset, and datagrams lost. */
export const MAX_BRIDGED = 1000;

/** Joins a process's sockets on loopback to its host's in the simulated network. */
export class Bridge {
  /** Whether the process has sent or connected at all. */
  isUsed = false;
  /** The connections from which more may come. */
  readonly reading = new Set<Socket>();
  private readonly closers = new Set<() => void>();
  private isClosed = false;

  constructor(
    private readonly host: Host,
    private readonly taps: Taps,
  ) {}

  /** What reaches the host at `simulated` goes on to a server's process at `real`. */
  toServer(transport: Transport, simulated: Address, real: Address): void {
    const { host } = this;
    if (transport === 'tcp') {
      host.subscribe(accept(host, simulated), (connection) => {
        if (this.closers.size >= MAX_BRIDGED) return connection.reset();
        this.join(this.own(dial({ ...real, allowHalfOpen: true })), connection);
      });
      return;
    }
    const senders = new Map<string, UdpSocket>();
    host.subscribe(openSocket(host, simulated), (socket) =>
      host.subscribe(socket.datagram$, ({ bytes, from }) => {
        let outer = senders.get(formatAddress(from));
        if (!outer && senders.size < MAX_BRIDGED) {
          outer = this.udpSocket(real)
            .bind(0, real.host)
            .on('message', (reply) => this.send(socket, reply, from));
          senders.set(formatAddress(from), outer);
        }
        this.taps.between(socket.address, from).read(bytes);
        outer?.send(bytes, real.port, real.host);
      }),
    );
  }

  /** What a client's process sends to `real`, over TCP or UDP, goes on to its server at `simulated`. */
  async fromClient(real: Address, simulated: Address): Promise<void> {
    const { host } = this;
    const server = createServer({ allowHalfOpen: true, pauseOnConnect: true }, (socket) => {
      this.isUsed = true;
      this.own(socket);
      this.inTurn(() =>
        connect(host, simulated).subscribe({
          next: (connection) => this.join(socket, connection),
          error: () => socket.resetAndDestroy(),
        }),
      );
    });
    server.maxConnections = MAX_BRIDGED;
    this.closers.add(() => server.close());
    const senders = new Map<number, DatagramSocket>();
    const outer = this.udpSocket(real).on('message', (bytes, { address, port }) => {
      this.isUsed = true;
      if (!senders.has(port) && senders.size < MAX_BRIDGED) {
        host.subscribe(openSocket(host, { host: '0.0.0.0', port: 0 }), (socket) => {
          senders.set(port, socket);
          host.subscribe(socket.datagram$, (reply) => {
            this.taps.between(socket.address, reply.from).read(reply.bytes);
            outer.send(reply.bytes, port, address);
          });
        });
      }
      const socket = senders.get(port);
      if (socket) this.send(socket, bytes, simulated);
    });
    await Promise.all([
      once(server.listen(real), 'listening'),
      once(outer.bind(real.port, real.host), 'listening'),
    ]);
  }

  close(): void {
    this.isClosed = true;
    for (const close of this.closers) close();
    this.closers.clear();
  }

  /** What the process does becomes a step of the run, in its order. */
  inTurn(run: () => unknown): void {
    this.host.clock.after(0, () => this.isClosed || run());
  }

  private send(socket: DatagramSocket, bytes: Buffer, to: Address): void {
    this.inTurn(() => {
      this.taps.between(socket.address, to).sent(bytes);
      socket.send(bytes, to);
    });
  }

  private join(socket: Socket, connection: Connection): void {
    const tap = this.taps.open(connection);
    const reset = (): void => {
      tap.closed('self');
      connection.reset();
    };
    if (socket.destroyed) return reset();
    socket
      .on('data', (bytes: Buffer) => {
        // Paused until these bytes have had their step, so that a flood piles up in the process and
        // not here.
        socket.pause();
        this.inTurn(() => {
          tap.sent(bytes);
          if (connection.write(bytes)) socket.resume();
        });
      })
      .on('end', () =>
        this.inTurn(() => {
          tap.closed('self');
          connection.end();
        }),
      )
      .on('error', () => this.inTurn(reset))
      .on('close', () => this.inTurn(() => this.taps.forget(tap)))
      .on('drain', () => this.inTurn(() => connection.resume()))
      .resume();
    connection.drained$.subscribe(() => socket.resume());
    connection.data$.subscribe({
      next: (bytes) => {
        tap.read(bytes);
        if (!socket.write(bytes)) connection.pause();
      },
      complete: () => {
        tap.closed('peer');
        socket.end();
      },
      error: () => {
        tap.closed('reset');
        if (socket.pending || socket.writableEnded) socket.destroy();
        else socket.resetAndDestroy();
      },
    });
  }

  private own(socket: Socket): Socket {
    const close = (): void => void socket.destroy();
    this.closers.add(close);
    this.reading.add(socket);
    return socket
      .setNoDelay()
      .on('error', close)
      .on('end', () => this.reading.delete(socket))
      .on('close', () => {
        this.reading.delete(socket);
        this.closers.delete(close);
      });
  }

  private udpSocket({ host }: Address): UdpSocket {
    // A datagram that cannot be sent is lost, as any may be.
    const socket = createSocket(host.includes(':') ? 'udp6' : 'udp4').on('error', () => undefined);
    this.closers.add(() => socket.close());
    return socket;
  }
}
