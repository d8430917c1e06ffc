import { readMessage, writeMessage } from '../../codec/rpc/index.js';
import type { RpcMessage } from '../../codec/rpc/messages.js';
import { Reader, Writer } from '../../codec/tl.js';
import type { Contents, Part } from '../../codec/udp/contents.js';
import type { Notice, Range } from '../../codec/udp/notices.js';
import { packetize, SendWindow } from '../../rules/send-window.js';
import type { Memory } from '../memory.js';
import { ReceiveWindow } from './receive-window.js';

const RESENT_PARTS = 8;

/** What one datagram changed. */
export interface Progress {
  readonly acknowledged: boolean;
  readonly advanced: boolean;
  readonly brokenRule: string | undefined;
}

/** The two reliable directions of a connection. The link's machine says when to do what. */
export class Stream {
  readonly outgoing = new SendWindow();
  readonly incoming: ReceiveWindow;
  /** Parts heard since the last datagram left, each of which carries the acks. */
  acksOwed = 0;
  /** Whether datagrams name the connection by its hash. */
  established = false;
  /** The newest resend request, until it is met. */
  requested: readonly Range[] | undefined;

  constructor(
    memory: Memory,
    private readonly post: (contents: Contents) => void,
    private readonly hear: (message: RpcMessage) => void,
  ) {
    this.incoming = new ReceiveWindow(memory, (bytes) => hear(readMessage(new Reader(bytes))));
  }

  transmit(messages: readonly RpcMessage[]): void {
    for (const message of messages) this.outgoing.push(writeMessage(new Writer(), message).bytes());
    this.sendParts(this.outgoing.takeFresh());
  }

  absorb({ acks, parts, notice }: Contents): Progress {
    const { incoming, outgoing } = this;
    const { prefix } = incoming;
    const acknowledged = outgoing.acknowledge(acks);
    let brokenRule: string | undefined;
    for (const part of parts) brokenRule ??= incoming.take(part);
    this.acksOwed += parts.length;
    if (notice?.type === 'unreliable') this.hear(readMessage(new Reader(notice.bytes)));
    if (notice?.type === 'resendRequest') this.requested = notice.ranges;
    this.sendParts(outgoing.takeFresh());
    return { acknowledged, advanced: incoming.prefix > prefix, brokenRule };
  }

  /** Only the two ends: the last parts show the receiver its gaps, and it asks for those. */
  resend(): void {
    const parts = this.outgoing.unacknowledged();
    this.sendParts(parts.filter((_, n) => n < RESENT_PARTS || n >= parts.length - RESENT_PARTS));
  }

  fillGaps(): void {
    this.sendParts(this.outgoing.unacknowledged(this.requested));
    this.requested = undefined;
  }

  requestGaps(): void {
    const ranges = this.incoming.gaps();
    if (ranges.length > 0) this.send([], { type: 'resendRequest', ranges });
  }

  send(parts: readonly Part[] = [], notice?: Notice): void {
    this.acksOwed = 0;
    this.post({ acks: this.incoming.acks(), parts, notice });
  }

  private sendParts(parts: readonly Part[]): void {
    for (const each of packetize(parts)) this.send(each);
  }
}
