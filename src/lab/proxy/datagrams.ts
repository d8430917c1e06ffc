import type { Timer } from '../../actors/clock.js';
import type { Host } from '../../actors/host.js';
import { formatAddress, type Address, type DatagramSocket } from '../../actors/network.js';
import { openSocket } from '../../actors/sockets.js';
import { clientHost } from '../run/socket-environment.js';
import type { Route, Way } from './route.js';

/** Clients that have a port of their own towards the server, and how long an idle one keeps it. */
export const MAX_DATAGRAM_CLIENTS = 1000;
export const IDLE_MS = 120_000;
/** Datagrams that a client may send while its port is being opened. */
const MAX_EARLY = 256;

export function relayDatagrams(host: Host, address: Address, server: Address, route: Route): void {
  const clients = new Map<string, Client>();
  host.subscribe(openSocket(host, address), (front) =>
    host.subscribe(front.datagram$, ({ bytes, from }) => {
      const key = formatAddress(from);
      if (!clients.has(key)) {
        if (clients.size >= MAX_DATAGRAM_CLIENTS) idlestNewcomer([...clients.values()]).close();
        const answer = (reply: Buffer): void => front.send(reply, from);
        clients.set(
          key,
          new Client(host, server, route(front.address, from), answer, () => clients.delete(key)),
        );
      }
      clients.get(key)?.forward(bytes);
    }),
  );
}

/**
 * The client to evict. The older half always keep their ports, so a flood of new clients displaces
 * only other new ones.
 */
function idlestNewcomer(clients: readonly Client[]): Client {
  return clients.slice(clients.length / 2).reduce((a, b) => (b.activeMs < a.activeMs ? b : a));
}

class Client {
  activeMs = 0;
  private isClosed = false;
  private socket: DatagramSocket | undefined;
  private readonly early: Buffer[] = [];
  private idle: Timer | undefined;

  constructor(
    private readonly host: Host,
    private readonly server: Address,
    private readonly way: Way,
    answer: (bytes: Buffer) => void,
    private readonly onGone: () => void,
  ) {
    host.net.bind({ host: clientHost(server), port: 0 }).subscribe({
      next: (socket) => {
        if (this.isClosed) return socket.close();
        this.socket = socket;
        socket.unsendable$?.subscribe((reason) => host.log(reason));
        socket.datagram$.subscribe(({ bytes }) => {
          this.touch();
          way.tap.sent(bytes);
          way.down.carry(bytes, answer);
        });
        for (const bytes of this.early.splice(0)) this.forward(bytes);
      },
      error: ({ message }: Error) => {
        host.log(message);
        // Its next datagram tries again.
        host.clock.after(0, () => this.close());
      },
    });
  }

  forward(bytes: Buffer): void {
    const { socket, way } = this;
    this.touch();
    if (!socket) return void (this.early.length < MAX_EARLY && this.early.push(bytes));
    way.up.carry(bytes, (arrived) => {
      if (this.isClosed) return;
      way.tap.read(arrived);
      socket.send(arrived, this.server);
    });
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.idle?.cancel();
    this.socket?.close();
    this.onGone();
  }

  private touch(): void {
    this.activeMs = this.host.clock.now();
    this.idle?.cancel();
    this.idle = this.host.clock.after(IDLE_MS, () => this.close());
  }
}
