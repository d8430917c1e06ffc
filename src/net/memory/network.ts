import { defer, Observable, of, Subject, throwError } from 'rxjs';
import type { Timer } from '../../actors/clock.js';
import {
  formatAddress,
  MAX_DATAGRAM_BYTES,
  NetworkError,
  type Address,
  type Connection,
  type Datagram,
  type DatagramSocket,
  type Listener,
  type Network,
} from '../../actors/network.js';
import { MemoryConnection } from './connection.js';
import { Link, type LinkContext } from './link.js';

const FIRST_EPHEMERAL_PORT = 49_152;
const EPHEMERAL_PORTS = 16_384;
/** Linux repeats a SYN after a second, then at doubling intervals, and at last gives up. */
const SYN_RESEND_MS = 1000;
const HANDSHAKE_MS = 127_000;

/** The hosts of one simulation, and the links between them. */
export class MemoryInternet {
  private readonly hosts = new Map<string, MemoryNetwork>();
  private count = 0;

  constructor(readonly context: LinkContext) {}

  /** The named host's network. It keeps its address through a restart. */
  host(name: string): MemoryNetwork {
    let host = this.hosts.get(name);
    if (!host) {
      const n = ++this.count;
      host = new MemoryNetwork(this, name, `10.${n >> 16}.${(n >> 8) & 255}.${n & 255}`);
      this.hosts.set(name, host).set(host.ip, host);
    }
    return host;
  }

  find(nameOrIp: string): MemoryNetwork | undefined {
    return this.hosts.get(nameOrIp);
  }
}

export class MemoryNetwork implements Network {
  private readonly links = new Map<MemoryNetwork, Link>();
  /** TCP and UDP share one table of ports. */
  private readonly ports = new Map<string, Subject<Connection> | Inbox>();
  private readonly open = new Set<MemoryConnection>();
  private dials = 0;
  private portsGiven = 0;

  constructor(
    private readonly internet: MemoryInternet,
    private readonly name: string,
    readonly ip: string,
  ) {}

  listen(wanted: Address): Observable<Listener> {
    const connection$ = new Subject<Connection>();
    return this.occupy('tcp', wanted, connection$, (address, close) => ({
      address,
      connection$,
      close,
    }));
  }

  bind(wanted: Address): Observable<DatagramSocket> {
    const inbox = { datagram$: new Subject<Datagram>() };
    return this.occupy('udp', wanted, inbox, (address, close) => ({
      address,
      datagram$: inbox.datagram$,
      close,
      send: (bytes, to) => {
        const target = this.internet.find(to.host);
        const isOpen = this.ports.get(`udp ${address.port}`) === inbox;
        if (!target || !isOpen || bytes.length > MAX_DATAGRAM_BYTES) return;
        this.linkTo(target).carry(bytes, (arrived) => {
          const port = target.ports.get(`udp ${to.port}`);
          if (port && 'datagram$' in port) port.datagram$.next({ bytes: arrived, from: address });
        });
      },
    }));
  }

  connect(to: Address): Observable<Connection> {
    return new Observable((subscriber) => {
      const refuse = (reason: string): void =>
        subscriber.error(new NetworkError(`cannot connect to ${formatAddress(to)}: ${reason}`));
      const target = this.internet.find(to.host);
      if (!target) return void this.internet.context.clock.after(0, () => refuse('no such host'));
      const near = this.connectionTo(target, to.port);
      const far = near.other;
      this.open.add(near);
      const waiting = near.data$.subscribe({ error: ({ message }: Error) => refuse(message) });
      const giveUp = this.internet.context.clock.after(HANDSHAKE_MS, () => near.timedOut());
      let resend: Timer;
      const resendAfter = (delayMs: number): void => {
        resend = this.internet.context.clock.after(delayMs, () => {
          near.probe();
          resendAfter(2 * delayMs);
        });
      };
      resendAfter(SYN_RESEND_MS);
      waiting.add(() => [giveUp, resend].forEach((timer) => timer.cancel()));
      near.pipe.signal(() => {
        const listener = target.ports.get(`tcp ${to.port}`);
        if (!(listener instanceof Subject)) {
          return far.pipe.signal(() => near.broken('connection refused'));
        }
        far.pipe.signal(() => {
          waiting.unsubscribe();
          if (near.closed) return;
          subscriber.next(near);
          subscriber.complete();
        });
        target.open.add(far);
        listener.next(far);
      });
    });
  }

  nameOf(address: Address): string {
    return this.internet.find(address.host)?.name ?? formatAddress(address);
  }

  shutDown(how: 'close' | 'reset'): void {
    this.ports.clear();
    for (const connection of this.open) connection[how]();
    if (how === 'reset') for (const link of this.links.values()) link.crash();
  }

  get hasConnections(): boolean {
    return this.open.size > 0;
  }

  /** Both ends of each of its connections get an RST, as from a firewall. */
  resetConnections(): void {
    for (const connection of [...this.open]) connection.broken();
  }

  private connectionTo(target: MemoryNetwork, port: number): MemoryConnection {
    const here = { host: this.ip, port: this.freePort('tcp') };
    const there = { host: target.ip, port };
    return new MemoryConnection(
      `${this.name}#${++this.dials}`,
      { name: this.name, address: here, out: this.linkTo(target), open: this.open },
      { name: target.name, address: there, out: target.linkTo(this), open: target.open },
    );
  }

  private occupy<T>(
    protocol: 'tcp' | 'udp',
    wanted: Address,
    occupant: Subject<Connection> | Inbox,
    make: (address: Address, close: () => void) => T,
  ): Observable<T> {
    return defer(() => {
      const address = { host: this.ip, port: wanted.port || this.freePort(protocol) };
      const key = `${protocol} ${address.port}`;
      if (this.ports.has(key)) {
        const text = `cannot listen on ${formatAddress(address)}: the port is in use`;
        return throwError(() => new NetworkError(text));
      }
      this.ports.set(key, occupant);
      return of(make(address, () => this.ports.get(key) === occupant && this.ports.delete(key)));
    });
  }

  private freePort(protocol: 'tcp' | 'udp'): number {
    for (let tries = 1; ; tries++) {
      const port = FIRST_EPHEMERAL_PORT + (this.portsGiven++ % EPHEMERAL_PORTS);
      if (tries === EPHEMERAL_PORTS || !this.ports.has(`${protocol} ${port}`)) return port;
    }
  }

  private linkTo(target: MemoryNetwork): Link {
    let link = this.links.get(target);
    if (!link) {
      link = new Link(this.internet.context, this.name, target.name);
      this.links.set(target, link);
    }
    return link;
  }
}

interface Inbox {
  readonly datagram$: Subject<Datagram>;
}
