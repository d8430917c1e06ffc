import {
  defer,
  finalize,
  map,
  mergeMap,
  Observable,
  tap,
  type MonoTypeOperatorFunction,
} from 'rxjs';
import type { Host } from './host.js';
import type { Tagged } from './journal.js';
import type { Address, Connection, DatagramSocket, Listener } from './network.js';
import { Port, type DatagramCodec } from './port.js';

// Each of these opens its socket when it is subscribed to, and fails with a NetworkError if it cannot.

/** The connections that come in. Unsubscribing stops listening. */
export function accept(host: Host, address: Address): Observable<Connection> {
  return openListener(host, address).pipe(
    mergeMap((listener) => listener.connection$.pipe(finalize(() => listener.close()))),
  );
}

/** One connection. */
export function connect(host: Host, address: Address): Observable<Connection> {
  return opened(host, () => host.net.connect(address), false);
}

/** One listener, for a program that must know which port it was given. */
export function openListener(host: Host, address: Address): Observable<Listener> {
  return opened(host, () => host.net.listen(address), true).pipe(
    tap(({ address }) => recordListening(host, address)),
    map((listener) => ({
      address: listener.address,
      connection$: listener.connection$.pipe(inTurns(host)),
      close: () => listener.close(),
    })),
  );
}

/** One datagram port. */
export function openPort<In extends Tagged, Out extends Tagged>(
  host: Host,
  address: Address,
  codec: DatagramCodec<In, Out>,
): Observable<Port<In, Out>> {
  return openSocket(host, address).pipe(map((socket) => new Port(host, socket, codec)));
}

/** One datagram socket, whose traffic nobody decodes or journals. */
export function openSocket(host: Host, address: Address): Observable<DatagramSocket> {
  return opened(host, () => host.net.bind(address), true).pipe(
    tap(({ address, unsendable$ }) => {
      recordListening(host, address);
      unsendable$?.subscribe((reason) => host.log(reason));
    }),
  );
}

function recordListening(host: Host, address: Address): void {
  host.record({ t: host.clock.now(), host: host.name, type: 'listen', address });
}

function opened<T>(host: Host, attempt: () => Observable<T>, listening: boolean): Observable<T> {
  const error = ({ message: text }: Error): void =>
    host.record({ t: host.clock.now(), host: host.name, type: 'refused', text, listening });
  return defer(attempt).pipe(tap({ error }), inTurns(host));
}

/** Delivers each notification from the network in a turn of its own on the host. */
function inTurns<T>(host: Host): MonoTypeOperatorFunction<T> {
  return (source$) =>
    new Observable<T>((subscriber) =>
      source$.subscribe({
        next: (value) => host.guard(() => subscriber.next(value)),
        error: (error: unknown) => host.guard(() => subscriber.error(error)),
        complete: () => host.guard(() => subscriber.complete()),
      }),
    );
}
