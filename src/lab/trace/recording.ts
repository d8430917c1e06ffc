import type { Entry } from '../../actors/journal.js';
import type { Member } from '../../worlds/checker.js';
import { RunMonitor, type Violation } from '../run/monitor.js';
import { runInfoOf } from '../scenario/plan.js';
import { Tap, type TapHost } from '../tap.js';
import type { Trace } from './reader.js';

const SERVER = 'server';
/** What a server shows from outside. Its notes would hold it to the bundled server's own choices. */
const OUTSIDE = new Set(['start', 'stop', 'listen', 'open', 'close', 'read', 'heard', 'sent']);
const OTHER_END = { self: 'peer', peer: 'self', reset: 'reset' } as const;

/** Tries the invariants on a recording of `serve`, `proxy` or `bot`, which holds one end of each link. */
export function violationsIn(trace: Trace): readonly Violation[] {
  const { plan, header } = trace;
  const { settings, roles } = plan;
  const isAtClients = header.source === 'bot';
  const server: Member = { name: SERVER, peers: [], settings };
  const members = isAtClients
    ? [server, ...roles.map((role) => ({ ...role, peers: [SERVER] }))]
    : roles;
  // Nothing is known of a real network, so no progress is owed.
  const monitor = new RunMonitor(plan, { ...runInfoOf(plan, true), members, calmMs: Infinity });
  const serverEnd = isAtClients ? new ServerEnd(trace, monitor.see) : undefined;
  for (const entry of trace.entries()) {
    if (serverEnd) serverEnd.see(entry);
    else if (OUTSIDE.has(entry.type)) monitor.see(entry);
  }
  return monitor.violations;
}

/** Adds the server's end of each connection: over TCP it has read what was sent, and sent what was read. */
class ServerEnd {
  private readonly taps = new Map<string, Tap>();
  private readonly host: TapHost;
  private nowMs = 0;

  constructor(
    private readonly trace: Trace,
    private readonly record: (entry: Entry) => void,
  ) {
    this.host = { name: SERVER, clock: { now: () => this.nowMs }, record };
    record({ t: 0, host: SERVER, type: 'start' });
  }

  see(entry: Entry): void {
    this.nowMs = entry.t;
    if (!('link' in entry)) return this.record(entry);
    const link = `${entry.host} to ${entry.link}`;
    const isToServer = this.trace.header.peers?.includes(entry.peer);
    if (entry.type === 'open' && isToServer) {
      const { worldModule, settings } = this.trace.plan;
      const ends = { link, peer: entry.host, local: entry.remote, remote: entry.local };
      const dissector = worldModule.world.dissect?.(settings);
      this.taps.set(link, new Tap(this.host, { ...ends, dialled: false }, false, dissector));
    }
    const tap = this.taps.get(link);
    const isFromServer = entry.type === 'read' || (entry.type === 'close' && entry.by === 'peer');
    if (!isFromServer) this.record(isToServer ? { ...entry, link, peer: SERVER } : entry);
    if (entry.type === 'read') tap?.sent(entry.bytes);
    else if (entry.type === 'sent') tap?.read(entry.bytes);
    else if (entry.type === 'close') tap?.closed(OTHER_END[entry.by]);
    if (isFromServer) this.record(isToServer ? { ...entry, link, peer: SERVER } : entry);
    if (entry.type === 'close') this.taps.delete(link);
  }
}
