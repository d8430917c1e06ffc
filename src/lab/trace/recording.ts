import type { Entry } from '../../actors/journal.js';
import type { Member, Violate } from '../../worlds/checker.js';
import { MAX_VIOLATIONS, type Violation } from '../run/monitor.js';
import { runInfoOf } from '../scenario/plan.js';
import type { Trace } from './reader.js';
import { SERVER, ServerEnd } from './server-end.js';

/**
 * The entries that can be seen from outside a server. Its notes are left out, since they would hold
 * it to the bundled server's own choices.
 */
const OUTSIDE = new Set(['start', 'stop', 'listen', 'open', 'close', 'read', 'heard', 'sent']);
/** Messages this close together may have reached the server in another order than the recorded one. */
const CROSSING_MS = 100;

export interface Findings {
  readonly violations: readonly Violation[];
  /** The violations that may be due only to the recording having been made away from the server. */
  readonly doubts: readonly Violation[];
}

/** Tries the invariants on a recording of `serve`, `proxy` or `bot`, which holds one end of each link. */
export function checkRecording(trace: Trace): Findings {
  const { plan, header } = trace;
  const { settings, roles, worldModule } = plan;
  const isAtClients = header.source === 'bot';
  const server: Member = { name: SERVER, peers: [], settings };
  const members = isAtClients
    ? [server, ...roles.map((role) => ({ ...role, peers: [SERVER] }))]
    : roles;
  const violations: Violation[] = [];
  const doubts: Violation[] = [];
  const crossings = header.source === 'serve' ? undefined : new Crossings(trace);
  let atMs = 0;
  const violate: Violate = (invariant, detail) => {
    // After one misreading, a checker's model is no longer the server's.
    const list = doubts.length > 0 || crossings?.isPossible(atMs) ? doubts : violations;
    if (list.length < MAX_VIOLATIONS) list.push({ invariant, atMs, detail });
  };
  // Nothing is known of a real network, so no progress is owed.
  const runInfo = { ...runInfoOf(plan, true), members, calmMs: Infinity };
  const checker = worldModule.world.invariants(runInfo, violate, () => undefined);
  const see = (entry: Entry): void => {
    atMs = entry.t;
    crossings?.see(entry);
    checker.see(entry);
  };
  const serverEnd = isAtClients ? new ServerEnd(trace, see) : undefined;
  for (const entry of trace.entries()) {
    if (serverEnd) serverEnd.see(entry);
    else if (OUTSIDE.has(entry.type)) see(entry);
  }
  return { violations, doubts };
}

/** Tells whether the server may have seen things in another order than the recording shows. */
class Crossings {
  private last: { link: string; t: number } | undefined;
  /** When two clients last spoke at nearly the same time. */
  private contestedMs = -Infinity;
  /** A close is recorded once both sides have ended, so the server may have seen it sooner. */
  private readonly closes: number[] = [];
  private readonly isShared: boolean;
  private readonly isStream: boolean;

  constructor(trace: Trace) {
    this.isShared = !trace.plan.worldModule.world.independentClients;
    this.isStream = trace.plan.transport === 'tcp';
    for (const { type, t } of trace.entries()) if (type === 'close') this.closes.push(t);
  }

  see(entry: Entry): void {
    if (entry.host !== SERVER || entry.type !== 'read') return;
    const { last } = this;
    if (last && last.link !== entry.link && entry.t - last.t < CROSSING_MS)
      this.contestedMs = entry.t;
    this.last = entry;
  }

  isPossible(nowMs: number): boolean {
    const isNear = (t = -Infinity): boolean => Math.abs(nowMs - t) < CROSSING_MS;
    // A datagram may cross the server's own, and peers may reach one another past the recording.
    if (!this.isStream) return this.isShared || isNear(this.last?.t);
    return this.isShared && (isNear(this.contestedMs) || this.closes.some((t) => isNear(t)));
  }
}
