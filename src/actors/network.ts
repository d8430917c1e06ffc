import type { Observable } from 'rxjs';

export interface Address {
  readonly host: string;
  readonly port: number;
}

export const LOOPBACK = '127.0.0.1';

export function formatAddress({ host, port }: Address): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

/** Reads `host:port`, `[v6]:port`, or a bare host when there is a default port. */
export function parseAddress(text: string, defaultPort?: number): Address | undefined {
  const match = /^(?:\[([\da-f:.%\w]+)\]|([\w.-]+))(?::(\d{1,5}))?$/i.exec(text);
  const host = match?.[1] ?? match?.[2];
  const port = match?.[3] === undefined ? defaultPort : Number(match[3]);
  return host && port && port <= 65_535 ? { host, port } : undefined;
}

/** A refusal, reset or time-out: something that networks do, not a fault in a program. */
export class NetworkError extends Error {}

/** Unsent bytes above which `write` asks the writer to wait for `drained$`. */
export const WINDOW_BYTES = 64 * 1024;

export interface Connection {
  /** Names the connection. Both ends have the same one when both are in this run. */
  readonly link: string;
  /** The other end's name in this run, or else its address. */
  readonly peer: string;
  readonly local: Address;
  readonly remote: Address;
  readonly dialled: boolean;
  /** Completes when the peer has finished sending, and fails with a NetworkError on a reset. */
  readonly data$: Observable<Buffer>;
  readonly drained$: Observable<void>;
  /** On sockets: a write has failed after `data$` completed, since the peer has closed for good. */
  readonly broken$?: Observable<void>;
  readonly queuedBytes: number;
  /** Queues the bytes, which must not change afterwards. False means: wait for `drained$`. */
  write(bytes: Buffer): boolean;
  /** `unread` is the end of the chunk that `data$` is just giving. It comes again after `resume`. */
  pause(unread?: Buffer): void;
  resume(): void;
  /** Turns on TCP's keep-alive: `data$` fails within a minute if a quiet peer is dead or out of reach. */
  keepAlive(): void;
  /** With keep-alive on, sends a probe now: `data$` fails at once if the peer has forgotten the connection. */
  probePeer(): void;
  /** Sends what is queued and then no more, but goes on reading. */
  end(): void;
  /** Sends what is queued, and closes. */
  close(): void;
  reset(): void;
}

export interface Listener {
  readonly address: Address;
  readonly connection$: Observable<Connection>;
  close(): void;
}

export interface Datagram {
  readonly bytes: Buffer;
  readonly from: Address;
}

/** The most that UDP carries over IPv4. Larger datagrams are dropped. */
export const MAX_DATAGRAM_BYTES = 65_507;

export interface DatagramSocket {
  readonly address: Address;
  readonly datagram$: Observable<Datagram>;
  /** On sockets: why a datagram could not even leave. */
  readonly unsendable$?: Observable<string>;
  send(bytes: Buffer, to: Address): void;
  close(): void;
}

/** One host's view of a network. Each observable gives one value, or fails with a NetworkError. */
export interface Network {
  listen(address: Address): Observable<Listener>;
  connect(address: Address): Observable<Connection>;
  bind(address: Address): Observable<DatagramSocket>;
  /** The name of the host behind an address, if it is in this run, or else the address. */
  nameOf(address: Address): string;
  /** Gives up every socket: with a flush, or with resets as in a crash. */
  shutDown(how: 'close' | 'reset'): void;
}
