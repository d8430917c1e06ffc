import type { CheckRun } from './check-run.js';

/**
 * Which checks may have killed a server: those that have sent something since the server last did.
 */
export class Suspects {
  private readonly unanswered = new Set<CheckRun>();
  private lastAnswered: CheckRun | undefined;
  /**
   * The suspects at the moment when the server next closed a connection, which is how a crash
   * shows.
   */
  private beforeClose: CheckRun[] | undefined;

  see(run: CheckRun, what: 'sent' | 'received' | 'closed'): void {
    if (what === 'sent') {
      this.unanswered.add(run);
    } else if (what === 'closed') {
      this.beforeClose ??= [...this.unanswered].reverse();
    } else {
      this.unanswered.clear();
      [this.lastAnswered, this.beforeClose] = [run, undefined];
    }
  }

  /** The likeliest first. */
  list(): CheckRun[] {
    const spoken = this.beforeClose?.length ? this.beforeClose : [...this.unanswered].slice(0, 3);
    return spoken.length > 0 || !this.lastAnswered ? spoken : [this.lastAnswered];
  }
}
