import type { Alarm } from '../../engines/stop-and-wait/invariants/agenda.js';
import type { Link } from './link.js';
import { SOMETIMES } from './sometimes.js';

const HEARTBEAT_MS = 5000;
const HEARTBEATS = 3;

/** Five idle seconds bring a heartbeat, and after three unanswered ones the node calls anew. */
export class KeepAliveChecker {
  private unanswered = 0;
  private sinceMs = 0;
  private alarm: Alarm | undefined;

  constructor(
    private readonly link: Link,
    /** A node that resends data is not idle, though ours sends heartbeats then too. */
    private readonly isSending: () => boolean,
  ) {
    this.wait();
  }

  heard(): void {
    if (this.unanswered > 1) this.link.end.saw(SOMETIMES.revived);
    this.unanswered = 0;
    this.wait();
  }

  sendHeartbeat(): void {
    const { end, peer } = this.link;
    if (end.isOurs && !this.isDue) end.violate('keep-alive', `sent ${peer} a heartbeat too soon`);
    if (++this.unanswered > HEARTBEATS) {
      end.violate('keep-alive', `sent ${peer} ${this.unanswered} heartbeats in a row`);
    }
    this.wait();
  }

  giveUp(): void {
    const { end, peer } = this.link;
    if (this.unanswered >= HEARTBEATS && (this.isDue || !end.isOurs)) end.saw(SOMETIMES.lost);
    else end.violate('keep-alive', `gave ${peer} up too soon, at heartbeat ${this.unanswered}`);
  }

  stop(): void {
    this.alarm?.cancel();
  }

  private get isDue(): boolean {
    return this.link.end.agenda.mayHavePassed(HEARTBEAT_MS, this.sinceMs);
  }

  private wait(): void {
    const { end, peer } = this.link;
    this.stop();
    this.sinceMs = end.agenda.nowMs;
    this.alarm = end.whenLate(HEARTBEAT_MS, () => {
      if (this.isSending() && !end.isOurs) return;
      const due = this.unanswered < HEARTBEATS ? 'heartbeat' : 'new SYN';
      end.miss('keep-alive', `sent ${peer} no ${due} after ${HEARTBEAT_MS} ms of silence`);
    });
  }
}
