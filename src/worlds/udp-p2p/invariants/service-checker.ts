import type { Alarm } from '../../engines/stop-and-wait/invariants/agenda.js';
import type { End } from '../../engines/stop-and-wait/invariants/end.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';

/** The page keeps the last tenth of a node's places for addresses that have none. */
const FREELY_GIVEN = 0.9;

/** What one life of one of our nodes owes its peers, whoever else calls and whoever restarts. */
export class ServiceChecker {
  /** The connections that are open. */
  open = 0;
  private hasQuit = false;
  /** By peer: what its user said in this connection and in lost ones, and was not acknowledged. */
  private readonly unconfirmed = new Map<string, number>();
  private readonly interrupted = new Map<string, number>();

  /** A node that takes no callers has no `places`. */
  constructor(
    private readonly end: End,
    private readonly places: number,
  ) {}

  see(note: Note): void {
    const { unconfirmed, interrupted } = this;
    if (note.type === 'gone') this.hasQuit = true;
    else if (note.type === 'confirmed') add(unconfirmed, note.peer, -1);
    else if (note.type === 'said') {
      for (const peer of note.peers ?? []) {
        add(unconfirmed, peer, 1);
        add(interrupted, peer, -1);
      }
    } else if (note.type === 'parted') {
      add(interrupted, note.peer, note.lost ? (unconfirmed.get(note.peer) ?? 0) : -Infinity);
      unconfirmed.delete(note.peer);
    }
  }

  refused(peer: string): void {
    if (this.hasRoom)
      this.end.violate('fairness', `refused ${peer} with only ${this.open} peers connected`);
  }

  /** A stranger has sent what belongs in a connection. The alarm is cancelled by a SYN. */
  surprised(peer: string): Alarm | undefined {
    const { end } = this;
    if (!this.hasRoom) return undefined;
    return end.whenLate(0, () =>
      end.violate('recovery', `did not call ${peer}, who still takes it for connected`),
    );
  }

  connected(peer: string): void {
    const { end, interrupted } = this;
    if (!end.isCurrent || !interrupted.get(peer)) return;
    end.whenLate(0, () => {
      if (interrupted.get(peer))
        end.violate('recovery', `did not send ${peer} again what a lost connection cut short`);
    });
  }

  private get hasRoom(): boolean {
    return (
      this.end.isCurrent && !this.hasQuit && this.open < Math.floor(FREELY_GIVEN * this.places)
    );
  }
}

function add(counts: Map<string, number>, peer: string, change: number): void {
  counts.set(peer, Math.max(0, (counts.get(peer) ?? 0) + change));
}
