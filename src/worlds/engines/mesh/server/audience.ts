import { delay, takeUntil, timer } from 'rxjs';
import { quoted } from '../../../../actors/printable.js';
import type { Answer } from '../../console/commands.js';
import { remember, rememberKey } from '../../recent.js';
import type { MeshNode } from './node.js';

/** How long a line waits for a node, and then for that node to learn the way back. */
export const [PATIENCE_MS, LEARNING_MS] = [15_000, 500];
export const MAX_WAITING = 64;

/**
 * Whom a line to everybody is for. Soon after a node was lost, or the first was found, the table may
 * lack some, so the line also goes to those who come into reach next.
 */
export class Audience {
  /** When each node was lost that has not come back. */
  private readonly lostMs = new Map<string, number>();
  /** The ids that nodes had before they restarted. Stale routes may bring one back for a moment. */
  private readonly formerIds: string[] = [];
  private unsettledUntilMs = 0;
  private waiting = 0;

  constructor(private readonly node: MeshNode) {
    const { host, table, state } = node;
    let wasAlone = true;
    host.subscribe(table.change$, ({ changed, lost }) => {
      const nowMs = host.clock.now();
      if (wasAlone || lost.length > 0) this.unsettledUntilMs = nowMs + PATIENCE_MS;
      wasAlone = state.neighbours.size === 0;
      for (const { to } of changed) this.lostMs.delete(to);
      for (const id of lost) rememberKey(this.lostMs, id, nowMs, table.rules.capacity);
    });
    host.subscribe(node.renamed$, ({ former }) =>
      remember(this.formerIds, former, table.rules.capacity),
    );
  }

  /** Calls `send` once for each node, and returns why it could not be done now. */
  tell(text: string, send: (to: string) => Answer): Answer {
    const ids = this.reachable();
    if (ids.length === 0) return 'not sent: nobody is reachable';
    const refusals = new Set(ids.flatMap((to) => send(to) ?? []));
    if (this.node.host.clock.now() < this.unsettledUntilMs) this.follow(text, new Set(ids), send);
    return [...refusals].join('\n') || undefined;
  }

  private reachable(): string[] {
    return this.node.table.routes().map(({ to }) => to);
  }

  private follow(text: string, served: Set<string>, send: (to: string) => Answer): void {
    const { node, lostMs } = this;
    const { host, table } = node;
    const sinceMs = host.clock.now() - PATIENCE_MS;
    const absent = [...lostMs].filter(([, atMs]) => atMs > sinceMs).map(([id]) => id);
    const isOwed = (id: string): boolean => !served.has(id) && !this.formerIds.includes(id);
    const warn = (why: string): void => {
      const names = absent.filter(isOwed).map(node.nameOf);
      if (names.length > 0)
        node.tellUser(`${quoted(text)} was not sent to ${names.join(', ')}: ${why}`, 'bad');
    };
    if (this.waiting >= MAX_WAITING) return warn(`${MAX_WAITING} lines are waiting already`);
    this.waiting++;
    const end$ = timer(PATIENCE_MS, host.scheduler);
    // A node that goes on under a new id has the posts of its old one.
    host.subscribe(node.renamed$.pipe(takeUntil(end$)), ({ former, id }) => {
      if (served.has(former)) served.add(id);
    });
    const learnt$ = table.change$.pipe(delay(LEARNING_MS, host.scheduler), takeUntil(end$));
    host.subscribe(learnt$, ({ changed }) => {
      for (const { to } of changed) {
        if (!isOwed(to) || !table.routeTo(to)) continue;
        served.add(to);
        const refusal = send(to);
        if (refusal) node.tellUser(refusal, 'bad');
      }
    });
    host.subscribe(end$, () => {
      this.waiting--;
      warn(`out of reach for ${PATIENCE_MS / 1000} s`);
    });
  }
}
