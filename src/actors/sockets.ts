import type { Observable } from 'rxjs';
import type { Host } from './host.js';
import type { Tagged } from './journal.js';
import {
  formatAddress,
  type Address,
  type Connection,
  type DatagramSocket,
  type Listener,
} from './network.js';

type OnRefused = (reason: string) => void;

/** Accepts connections. Unless `onRefused` says otherwise, a port in use ends the program. */
export function listen(
  host: Host,
  address: Address,
  onConnection: (connection: Connection) => void,
  {
    onListening,
    onRefused,
  }: { onListening?: (listener: Listener) => void; onRefused?: OnRefused } = {},
): void {
  open(host, host.net.listen(address), true, onRefused, (listener) => {
    host.record({
      t: host.clock.now(),
      host: host.name,
      type: 'listen',
      address: listener.address,
    });
    listener.connection$.subscribe((connection) => host.guard(() => onConnection(connection)));
    onListening?.(listener);
  });
}

/** Connects. Unless `onRefused` says otherwise, a refusal ends the program. */
export function dial(
  host: Host,
  address: Address,
  onConnection: (connection: Connection) => void,
  onRefused?: OnRefused,
): void {
  open(host, host.net.connect(address), false, onRefused, onConnection);
}

/** One end's view of a datagram protocol. Junk decodes to a message of its own; nothing throws. */
export interface DatagramCodec<In, Out> {
  decode(bytes: Buffer, from: Address): In;
  encode(message: Out, to: Address): Buffer;
}

export interface Port<Out> {
  readonly address: Address;
  send(message: Out, to: Address): void;
  close(): void;
}

/**
 * Opens a datagram port. `onBound` starts the machines, and returns the function that hands each
 * message to the right one.
 */
export function bind<In extends Tagged, Out extends Tagged>(
  host: Host,
  address: Address,
  codec: DatagramCodec<In, Out>,
  onBound: (port: Port<Out>) => (message: In, from: Address) => void,
): void {
  bindSocket(host, address, (socket) => {
    const local = socket.address;
    const between = (remote: Address): { t: number; link: string; peer: string } => ({
      t: host.clock.now(),
      link: formatAddress(remote),
      peer: host.net.nameOf(remote),
    });
    const deliver = onBound({
      address: local,
      send: (message, remote) => {
        const bytes = codec.encode(message, remote);
        const { t, link, peer } = between(remote);
        host.record({
          t,
          host: host.name,
          type: 'sent',
          link,
          peer,
          local,
          remote,
          message,
          bytes,
        });
        socket.send(bytes, remote);
      },
      close: () => socket.close(),
    });
    socket.datagram$.subscribe(({ bytes, from: remote }) =>
      host.guard(() => {
        const { t, link, peer } = between(remote);
        host.record({ t, host: host.name, type: 'read', link, peer, local, remote, bytes });
        const message = codec.decode(bytes, remote);
        host.record({ t, host: host.name, type: 'heard', link, peer, message });
        deliver(message, remote);
      }),
    );
  });
}

/** Opens a datagram socket whose traffic nobody decodes or journals. */
export function bindSocket(
  host: Host,
  address: Address,
  onBound: (socket: DatagramSocket) => void,
): void {
  open(host, host.net.bind(address), true, undefined, (socket) => {
    host.record({ t: host.clock.now(), host: host.name, type: 'listen', address: socket.address });
    onBound(socket);
  });
}

function open<T>(
  host: Host,
  attempt$: Observable<T>,
  listening: boolean,
  onRefused: OnRefused | undefined,
  onOpen: (opened: T) => void,
): void {
  attempt$.subscribe({
    next: (opened) => host.guard(() => onOpen(opened)),
    error: ({ message: text }: Error) => {
      host.record({ t: host.clock.now(), host: host.name, type: 'refused', text, listening });
      host.guard(() => (onRefused ? onRefused(text) : host.finish({ ok: false, text })));
    },
  });
}
