// All that the RPC layer knows of a transport.
import { defaultIfEmpty, finalize, Subject, type Observable } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import type { Address } from '../../../actors/network.js';
import type { Batch, RpcMessage } from '../codec/rpc/index.js';

/** Unsent or unacknowledged bytes at which a peer that does not keep up is cut off. */
export const MAX_UNSENT_BYTES = 3 * 2 ** 24;

export type Disconnected = { readonly type: 'disconnected'; readonly reason: string };

export const disconnected = (reason: string): Disconnected => ({ type: 'disconnected', reason });

/** A connection that delivers each message once and in order, until it ends. */
export interface Channel {
  readonly type: 'connected';
  readonly peer: string;
  /** Its last value is `disconnected`, whoever closed the connection. */
  readonly received$: Observable<RpcMessage | Disconnected>;
  /** Sends what the stream gives, and closes the connection when it completes. */
  transmit(message$: Observable<RpcMessage>): void;
  /** Once it has ended: whether what was sent at that time went to a peer that was already gone. */
  wasUnread?(sentMs: number): boolean;
}

export interface RpcTransport {
  /** Unsubscribing refuses new connections, and leaves those that are open. */
  accept(address: Address): Observable<Channel>;
  connect(address: Address): Observable<Channel | Disconnected>;
}

/** Either transport's machine. It stops when `outbound$` ends, and `done$` says why. */
interface RunningLink {
  readonly inbound$: Observable<Batch>;
  readonly outbound$: Subject<Batch>;
  readonly done$: Observable<string>;
}

export function channelOf(host: Host, peer: string, link: RunningLink): Channel {
  const received$ = new Subject<RpcMessage | Disconnected>();
  host.subscribe(link.inbound$, ({ messages }) => messages.forEach((each) => received$.next(each)));
  host.subscribe(link.done$.pipe(defaultIfEmpty('it was closed')), (reason) =>
    received$.next(disconnected(reason)),
  );
  const batch: RpcMessage[] = [];
  const flush = (): void => {
    if (batch.length > 0) link.outbound$.next({ type: 'rpc', messages: batch.splice(0) });
  };
  return {
    type: 'connected',
    peer,
    received$,
    transmit(message$) {
      // What is sent at one moment shares a write or a datagram.
      host.subscribe(
        message$.pipe(finalize(() => (flush(), link.outbound$.complete()))),
        (message) => {
          if (batch.push(message) === 1) host.scheduler.schedule(flush);
        },
      );
    },
  };
}
