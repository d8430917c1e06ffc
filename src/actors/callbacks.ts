import { catchError, EMPTY, type MonoTypeOperatorFunction } from 'rxjs';
import type { Actor, AnyStateMachine } from 'xstate';
import { attach, type AttachOptions } from './attach.js';
import type { Host } from './host.js';
import type { Tagged } from './journal.js';
import type { Address, Connection, Listener } from './network.js';
import type { DatagramCodec, Port } from './port.js';
import { connect, openListener, openPort } from './sockets.js';

// The wiring in its callback form, which the library's users may keep. No bundled world uses it.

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
  host.subscribe(openListener(host, address).pipe(unlessRefused(onRefused)), (listener) => {
    host.subscribe(listener.connection$, onConnection);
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
  host.subscribe(connect(host, address).pipe(unlessRefused(onRefused)), onConnection);
}

/**
 * Opens a datagram port. `onBound` starts the machines, and returns the function that hands each
 * message to the right one.
 */
export function bind<In extends Tagged, Out extends Tagged>(
  host: Host,
  address: Address,
  codec: DatagramCodec<In, Out>,
  onBound: (port: Port<In, Out>) => (message: In, from: Address) => void,
): void {
  host.subscribe(openPort(host, address, codec), (port) => {
    const deliver = onBound(port);
    host.subscribe(port.received$, ({ message, from }) => deliver(message, from));
  });
}

/** Attaches a machine, and starts it at once. `onEnd` is called however the connection ended. */
export function wire<M extends AnyStateMachine, Out extends Tagged>(
  host: Host,
  connection: Connection,
  machine: M,
  options: AttachOptions<M, Out> & { readonly onEnd?: () => void },
): Actor<M> {
  const running = attach(host, connection, machine, options);
  host.subscribe(running.ended$, () => options.onEnd?.());
  return running.start();
}

function unlessRefused<T>(onRefused: OnRefused | undefined): MonoTypeOperatorFunction<T> {
  return catchError((error: Error) => {
    if (!onRefused) throw error;
    onRefused(error.message);
    return EMPTY;
  });
}
