import type { Entry } from '../../../../actors/journal.js';
import type { Violate } from '../../../checker.js';

/** A server has a minute to notice that a client is gone. One that closed may resend for a minute first. */
const NOTICE_MS = 65_000;
const RESEND_MS = 65_000;
/** With less than this to be read, at either end, nobody has reason to wait or to be cut off. */
const BACKLOG_BYTES = 65_536;
/** A client is a steady reader if it has read this lately, and is no further behind than this. */
const STEADY_MS = 20_000;
const BEHIND_BYTES = 4_000_000;

/** A connection that the server has open, from both of its ends. */
interface ConnectionModel {
  readonly peer: string;
  requestBytes: number;
  unreadBytes: number;
  clientReadMs: number;
  clientGoneMs?: number;
}

/** Keeps `dead-peer` and `steady-reader`, which need the client's end of a connection too. */
export class PeerChecker {
  private readonly open = new Map<string, ConnectionModel>();
  /** Whom the server's very last entry blamed. */
  private blamed: string | undefined;

  constructor(private readonly violate: Violate) {}

  see(entry: Entry): void {
    if (entry.host === 'server') return this.seeServer(entry);
    if (entry.type === 'stop') {
      for (const model of this.open.values())
        if (model.peer === entry.host)
          model.clientGoneMs ??= entry.t + (entry.crashed ? 0 : RESEND_MS);
    }
    const model = 'link' in entry ? this.open.get(entry.link) : undefined;
    if (model && entry.type === 'close') model.clientGoneMs ??= entry.t + RESEND_MS;
    if (model && entry.type === 'read') {
      model.unreadBytes -= entry.bytes.length;
      model.clientReadMs = entry.t;
    }
  }

  end(nowMs: number): void {
    for (const link of this.open.keys()) this.forget(link, nowMs);
  }

  private seeServer(entry: Entry): void {
    const model = 'link' in entry ? this.open.get(entry.link) : undefined;
    if (entry.type === 'open') {
      const { link, peer } = entry;
      this.open.set(link, { peer, requestBytes: 0, unreadBytes: 0, clientReadMs: -Infinity });
    } else if (model && entry.type === 'read') {
      model.requestBytes += entry.bytes.length;
    } else if (model && entry.type === 'sent') {
      model.unreadBytes += entry.bytes.length;
    } else if (model && entry.type === 'close') {
      if (entry.by === 'reset' && this.blamed === model.peer)
        this.cutOff(entry.link, model, entry.t);
      this.forget(entry.link, entry.t);
    } else if (entry.type === 'stop') {
      this.end(entry.t);
    }
    this.blamed = entry.type === 'blame' ? entry.peer : undefined;
  }

  private cutOff(
    link: string,
    { clientReadMs, unreadBytes }: ConnectionModel,
    nowMs: number,
  ): void {
    const agoMs = nowMs - clientReadMs;
    if (agoMs > STEADY_MS || unreadBytes < BACKLOG_BYTES || unreadBytes > BEHIND_BYTES) return;
    this.violate('steady-reader', `the server cut ${link} off, which had read ${agoMs} ms before`);
  }

  private forget(link: string, nowMs: number): void {
    const { clientGoneMs = nowMs, requestBytes = 0 } = this.open.get(link) ?? {};
    const lateMs = nowMs - clientGoneMs;
    this.open.delete(link);
    if (lateMs > NOTICE_MS && requestBytes < BACKLOG_BYTES)
      this.violate('dead-peer', `the server still had ${link} open ${lateMs} ms after its end`);
  }
}
