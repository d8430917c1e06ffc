import { Subject, type Observable } from 'rxjs';
import type { Host } from './host.js';
import type { Tagged } from './journal.js';
import { formatAddress, type Address, type Datagram, type DatagramSocket } from './network.js';

/** One end's view of a datagram protocol. Junk decodes to a message of its own; nothing throws. */
export interface DatagramCodec<In, Out> {
  decode(bytes: Buffer, from: Address): In;
  encode(message: Out, to: Address): Buffer;
}

export interface Received<In> {
  readonly message: In;
  readonly from: Address;
}

/** A datagram socket that carries messages, and writes them in the journal. */
export class Port<In extends Tagged, Out extends Tagged> {
  readonly address: Address;
  private readonly receiver = new Subject<Received<In>>();

  constructor(
    private readonly host: Host,
    private readonly socket: DatagramSocket,
    private readonly codec: DatagramCodec<In, Out>,
  ) {
    this.address = socket.address;
    host.subscribe(socket.datagram$, (datagram) => this.read(datagram));
  }

  /** Each datagram is decoded once, and is a turn of its own. It completes when the port closes. */
  get received$(): Observable<Received<In>> {
    return this.receiver;
  }

  /** Sends what a machine emits as `send`, to one peer. */
  transmit(send$: Observable<{ readonly message: Out }>, to: Address): void {
    this.host.subscribe(send$, ({ message }) => this.send(message, to));
  }

  // The library's users may take these two apart from the port.

  readonly send = (message: Out, remote: Address): void => {
    const { host, address: local } = this;
    const bytes = this.codec.encode(message, remote);
    const [t, link, peer] = [host.clock.now(), formatAddress(remote), host.net.nameOf(remote)];
    host.record({ t, host: host.name, type: 'sent', link, peer, local, remote, message, bytes });
    this.socket.send(bytes, remote);
  };

  readonly close = (): void => {
    this.socket.close();
    this.receiver.complete();
  };

  private read({ bytes, from: remote }: Datagram): void {
    const { host, address: local } = this;
    const [t, link, peer] = [host.clock.now(), formatAddress(remote), host.net.nameOf(remote)];
    host.record({ t, host: host.name, type: 'read', link, peer, local, remote, bytes });
    const message = this.codec.decode(bytes, remote);
    host.record({ t, host: host.name, type: 'heard', link, peer, message });
    this.receiver.next({ message, from: remote });
  }
}
