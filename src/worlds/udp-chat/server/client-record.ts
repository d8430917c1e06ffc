import { Subject } from 'rxjs';
import type { Address } from '../../../actors/network.js';
import type { ChatEvent } from '../../engines/rooms/notes.js';
import { Receiver } from '../../engines/stop-and-wait/receiver.js';
import { SEQUENCE_SPACE } from '../codec/index.js';
import { MAX_AHEAD } from '../rules.js';
import type { Queued } from './sender.js';

/** What the others in a chat have done to a client. */
export type ChatChange = { type: 'invited' | 'opened' | 'closed' };

/** A client, as the server knows it. */
export class ClientRecord {
  name = '';
  readonly requests = new Receiver(SEQUENCE_SPACE);
  readonly offer$ = new Subject<{ type: 'offer'; packet: Queued }>();
  readonly change$ = new Subject<ChatChange>();
  readonly note$ = new Subject<ChatEvent>();
  /** How many broadcasts of each author it has yet to acknowledge. */
  private readonly waiting = new Map<string, number>();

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

  count({ author }: Queued, change: 1 | -1): void {
    if (author === undefined) return;
    const count = (this.waiting.get(author) ?? 0) + change;
    if (count > 0) this.waiting.set(author, count);
    else this.waiting.delete(author);
  }
}
