import type { Entry } from '../../actors/journal.js';
import type { Plan } from '../scenario/plan.js';

/**
 * How long a process counts as busy: a server after a connection's close or a datagram, and a
 * client after any traffic.
 */
export const LINGER_MS = { stream: 100, datagram: 10_000, client: 30_000 };

/**
 * Holds virtual time to the wall clock while a process may be counting the time. While none has a
 * connection, or has had traffic of late, it runs free. It stands while a lone server starts.
 */
export class Pacer {
  private readonly servers: ReadonlySet<string>;
  private readonly clients: ReadonlySet<string>;
  private readonly starting = new Set<string>();
  /** The servers' connections, and for each process until when it counts as busy without one. */
  private readonly links = new Map<string, string>();
  private readonly busyUntilMs = new Map<string, number>();
  /** Virtual time less wall time. */
  private offsetMs = -performance.now();

  constructor({ roles }: Plan) {
    const processes = roles.filter(({ program }) => program.runtime === 'process');
    this.servers = new Set(processes.flatMap(({ name, bot }) => (bot ? [] : name)));
    this.clients = new Set(processes.flatMap(({ name, bot }) => (bot ? name : [])));
  }

  readonly see = (entry: Entry): void => {
    const { t, host, type } = entry;
    if (this.clients.has(host)) {
      if (type !== 'log') this.busyUntilMs.set(host, t + (type === 'stop' ? 0 : LINGER_MS.client));
    } else if (this.servers.has(host)) {
      if (type === 'start') this.starting.add(host);
      else if (type === 'listen' || type === 'stop') this.starting.delete(host);
      if (type === 'open') this.links.set(entry.link, host);
      for (const [link, owner] of type === 'close' || type === 'stop' ? this.links : [])
        if (type === 'close' ? link === entry.link : owner === host) this.links.delete(link);
      if (type === 'close') this.busyUntilMs.set(host, t + LINGER_MS.stream);
      else if (type === 'read' && entry.local) this.busyUntilMs.set(host, t + LINGER_MS.datagram);
    }
  };

  /** How far the clock may go from `nowMs`, when its next event is at `nextMs`. */
  reach(nowMs: number, nextMs: number): number {
    if (this.links.size > 0 || nowMs < Math.max(...this.busyUntilMs.values()))
      return Math.max(nowMs, Math.floor(performance.now() + this.offsetMs));
    const reachMs = this.starting.size > 0 ? nowMs : nextMs;
    this.offsetMs = reachMs - performance.now();
    return reachMs;
  }
}
