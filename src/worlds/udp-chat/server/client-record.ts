import { Subject } from 'rxjs';
import type { Address } from '../../../actors/network.js';
import type { ChatEvent } from '../../engines/rooms/notes.js';
import { Receiver } from '../../engines/stop-and-wait/receiver.js';
import { SEQUENCE_SPACE, type Packet } from '../codec/index.js';
import { MAX_AHEAD } from '../rules.js';
import type { Queued } from './link.js';

/** What the others in a chat have done to a client. */
export type ChatChange = { type: 'invited' | 'opened' | 'closed' };

/** A client, as the server knows it. */
export class ClientRecord {
  name = '';
  readonly requests = new Receiver(SEQUENCE_SPACE);
  readonly heard$ = new Subject<Packet>();
  readonly offer$ = new Subject<{ type: 'offer'; packet: Queued }>();
  readonly change$ = new Subject<ChatChange>();
  readonly note$ = new Subject<ChatEvent>();
  /** How many pushes it has yet to acknowledge, by their author. The server's own have none. */
  private readonly waiting = new Map<string | undefined, number>();

  constructor(
    readonly id: string,
    readonly address: Address,
  ) {}

  hasRoomFor(author: string): boolean {
    return (this.waiting.get(author) ?? 0) < MAX_AHEAD;
  }

  push(packet: Queued): void {
    this.count(packet, 1);
    this.offer$.next({ type: 'offer', packet });
  }

  /** Asks for a sign of life, unless something else already does. */
  poll(): void {
    if (this.waiting.size === 0) this.push({ type: 'count' });
  }

  count({ author }: Queued, change: 1 | -1): void {
    const count = (this.waiting.get(author) ?? 0) + change;
    if (count > 0) this.waiting.set(author, count);
    else this.waiting.delete(author);
  }
}
