import type { Entry } from '../../actors/journal.js';
import { Tap, type TapHost } from '../tap.js';
import type { Trace } from './reader.js';

export const SERVER = 'server';
const OTHER_END = { self: 'peer', peer: 'self', reset: 'reset' } as const;

/** Adds the server's end to a recording of bots: over TCP it has read what was sent, and sent what was read. */
export class ServerEnd {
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
