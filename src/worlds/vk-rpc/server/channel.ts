// All that the RPC layer knows of a transport.
import {
  auditTime,
  buffer,
  connect,
  defaultIfEmpty,
  endWith,
  filter,
  map,
  merge,
  mergeMap,
  type Observable,
} from 'rxjs';
import type { Host } from '../../../actors/host.js';
import type { Address } from '../../../actors/network.js';
import type { RpcMessage } from '../codec/rpc/messages.js';

/** Unsent or unacknowledged bytes at which a peer that does not keep up is cut off. */
export const MAX_UNSENT_BYTES = 3 * 2 ** 24;

export type Disconnected = { readonly type: 'disconnected'; readonly reason: string };

/** A connection that delivers each message once and in order, until it ends. */
export interface Channel {
  readonly type: 'connected';
  readonly peer: string;
  /** It ends with `disconnected`, whoever closed the connection. */
  readonly received$: Observable<RpcMessage | Disconnected>;
  /** Sends what the stream gives, and closes the connection when it completes. */
  transmit(message$: Observable<RpcMessage>): void;
}

export interface RpcTransport {
  /** Unsubscribing refuses new connections, and leaves those that are open. */
  accept(address: Address): Observable<Channel>;
  connect(address: Address): Observable<Channel | Disconnected>;
}

/** What the machine of either transport is told from above, and what it passes up. */
export type Downward = { type: 'transmit'; messages: readonly RpcMessage[] } | { type: 'close' };
export type Upward = { type: 'deliver'; messages: readonly RpcMessage[] };

interface RunningLink {
  readonly emitted$: Observable<Upward | { type: 'send' | 'blame' | 'encrypt' | 'opened' }>;
  receive(event$: Observable<Downward>): unknown;
}

export function channelOf(
  host: Host,
  peer: string,
  link: RunningLink,
  reason$: Observable<string>,
): Channel {
  return {
    type: 'connected',
    peer,
    received$: merge(
      link.emitted$.pipe(mergeMap((event) => (event.type === 'deliver' ? event.messages : []))),
      reason$.pipe(
        defaultIfEmpty('it broke'),
        map((reason): Disconnected => ({ type: 'disconnected', reason })),
      ),
    ),
    transmit: (message$) =>
      link.receive(
        message$.pipe(
          // What is sent at one moment shares a write or a datagram.
          connect((each$) => each$.pipe(buffer(each$.pipe(auditTime(0, host.scheduler))))),
          filter(({ length }) => length > 0),
          map((messages): Downward => ({ type: 'transmit', messages })),
          endWith<Downward, [Downward]>({ type: 'close' }),
        ),
      ),
  };
}
