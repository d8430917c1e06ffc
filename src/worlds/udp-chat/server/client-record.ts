import { Subject } from 'rxjs';
import type { Address } from '../../../actors/network.js';
import type { ChatEvent } from '../../engines/rooms/notes.js';
import { SharedLimit } from '../../engines/shared-limit.js';
import type { Packet } from '../codec/index.js';
import { MISSED } from '../codec/texts.js';
import { MAX_WAITING, MAX_WAITING_FROM_ONE } from '../rules.js';
import type { Queued } from './link.js';
import type { Requests } from './requests.js';

/** What the others in a chat have done to a client. */
export type ChatChange = { type: 'invited' | 'opened' | 'closed' };

/** A client, as the server knows it. */
export class ClientRecord {
  name = '';
  readonly heard$ = new Subject<Packet>();
  readonly offer$ = new Subject<{ type: 'offer'; packet: Queued }>();
  readonly change$ = new Subject<ChatChange>();
  readonly note$ = new Subject<ChatEvent>();
  /** The pushes that it has yet to acknowledge, oldest first. */
  private readonly waiting: Queued[] = [];
  private readonly shares = new SharedLimit<string, Queued>({
    total: MAX_WAITING,
    share: MAX_WAITING_FROM_ONE,
  });
  /** The news that it misses messages is among them. */
  private isWarned = false;

  constructor(
    readonly id: string,
    readonly address: Address,
    readonly requests: Requests,
  ) {}

  hasRoomFor(author: string): boolean {
    return this.shares.admits(author);
  }

  /** Without room for what another client says, it misses that, and holds nobody up. */
  push(packet: Queued): void {
    if (packet.author !== undefined && !this.shares.take(packet.author, packet)) return this.warn();
    this.waiting.push(packet);
    this.offer$.next({ type: 'offer', packet });
  }

  /** Asks for a sign of life, unless something else already does. */
  poll(): void {
    if (this.waiting.length === 0) this.push({ type: 'count' });
  }

  /** It has acknowledged the oldest push. */
  acknowledge(): void {
    const packet = this.waiting.shift();
    if (packet) this.shares.delete(packet);
    if (packet === MISSED) this.isWarned = false;
  }

  private warn(): void {
    if (!this.isWarned) this.push(MISSED);
    this.isWarned = true;
  }
}
