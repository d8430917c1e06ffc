// All that the RPC layer knows of a transport.
import type { Clock } from '../../../actors/clock.js';
import type { Address } from '../../../actors/network.js';
import type { RpcMessage } from '../codec/rpc/messages.js';

/** Unsent or unacknowledged bytes at which a peer that does not keep up is cut off. */
export const MAX_UNSENT_BYTES = 3 * 2 ** 24;

/** A connection that delivers each message once and in order, until it ends. */
export interface Channel {
  readonly peer: string;
  send(message: RpcMessage): void;
  close(): void;
}

export interface Receiver {
  hear(message: RpcMessage): void;
  /** The last thing that it is told, whoever ended the connection. */
  closed(reason: string): void;
}

export type Accept = (channel: Channel) => Receiver;

export interface RpcTransport {
  /** Returns the function that stops taking new connections. */
  listen(address: Address, accept: Accept): () => void;
  /** Calls exactly one of the two. */
  connect(address: Address, accept: Accept, onFailed: (reason: string) => void): void;
}

/** Gathers what is sent at one moment, so that it shares a write or a datagram. */
export class Outbox {
  private messages: RpcMessage[] = [];

  constructor(
    private readonly clock: Clock,
    private readonly transmit: (messages: RpcMessage[]) => void,
  ) {}

  readonly send = (message: RpcMessage): void => {
    if (this.messages.push(message) === 1) this.clock.after(0, this.flush);
  };

  readonly flush = (): void => {
    const { messages } = this;
    this.messages = [];
    if (messages.length > 0) this.transmit(messages);
  };
}
