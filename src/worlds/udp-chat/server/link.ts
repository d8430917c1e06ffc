import { Subject } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import type { RunningMachine } from '../../../actors/machine.js';
import type { Address } from '../../../actors/network.js';
import type { Port } from '../../../actors/port.js';
import { Receiver } from '../../engines/stop-and-wait/receiver.js';
import { senderOf, type SenderEvent } from '../../engines/stop-and-wait/sender.js';
import {
  numbered,
  SEQUENCE_SPACE,
  type Content,
  type Message,
  type Packet,
} from '../codec/index.js';
import { MAX_WAITING, RESEND_MS, TRIES } from '../rules.js';

/** A close may follow each invitation that waits, and a list has many pages. */
const queueLimit = 3 * MAX_WAITING;
const INPUT = { space: SEQUENCE_SPACE, resendMs: RESEND_MS, tries: TRIES, queueLimit };

/** What is sent until it is acknowledged. A broadcast or an invitation has the id of its author. */
export type Queued = Content & { readonly author?: string };
export type ChatPort = Port<Message, Packet>;

export const sender = senderOf<Queued>();

/** Stop-and-wait with one other end, in both directions. */
export class ChatLink {
  readonly peer: string;
  readonly order$ = new Subject<SenderEvent<Queued>>();
  readonly sender: RunningMachine<typeof sender>;
  private readonly receiver = new Receiver(SEQUENCE_SPACE);

  constructor(
    host: Host,
    private readonly port: ChatPort,
    private readonly address: Address,
  ) {
    this.peer = host.net.nameOf(address);
    this.sender = host.run(sender, { name: `sender to ${this.peer}`, input: INPUT });
    host.subscribe(this.sender.receive(this.order$).emitted$, (effect) => {
      if (effect.type === 'send') this.send(effect.message, effect.message.sequence);
    });
  }

  get queue(): readonly (Queued & { sequence: number })[] {
    return this.sender.snapshot.context.queue;
  }

  /** Acknowledges a packet, and says whether it is new. */
  take({ sequence }: Packet): boolean {
    this.send({ type: 'ack' }, sequence);
    return this.receiver.admit(sequence);
  }

  /** Drops what is unsent. The other end may restart, so whatever number it sends next is new. */
  part(): void {
    this.order$.next({ type: 'clear' });
    this.receiver.reset();
  }

  private send(content: Content, sequence: number): void {
    this.port.send(numbered(content, sequence), this.address);
  }
}
