import type { Entry, Mishap } from '../../actors/journal.js';
import { remember, rememberKey } from '../../worlds/engines/recent.js';
import type { Plan } from '../scenario/plan.js';

/** Rows kept of all traffic, and the most bytes of messages in them. */
export const MAX_ROWS = 10_000;
const MAX_BYTES = 16 * 1024 * 1024;
/** Each party's last rows and faults are kept besides, however busy the others are. */
const ROWS_EACH = 60;
const FAULTS_EACH = 20;
const MAX_STRANGERS = 1000;
const MAX_LATE = 200;

/** Entries that get no row. An `exit` needs none, since the `finish` before it says the same. */
const UNSHOWN = new Set(['event', 'note', 'exit']);
const OUTAGES = new Set(['partition', 'heal', 'fault', 'stop', 'start']);

/** An entry that people would call traffic, with what the network did to it. */
export interface TrafficRow {
  /** Counts up from 1 through the run. */
  readonly number: number;
  readonly entry: Entry;
  mishap?: Mishap;
  /** For the `read` of a datagram that was held back or copied: the row that it was sent in. */
  readonly arrivalOf?: TrafficRow;
}

export function partiesOf(entry: Entry): readonly string[] {
  if ('cut' in entry) return [...entry.cut.from, ...(entry.cut.to ?? [])];
  return 'peer' in entry ? [entry.host, entry.peer] : [entry.host];
}

export function isFault({ entry, mishap, arrivalOf }: TrafficRow): boolean {
  return (mishap ?? arrivalOf) !== undefined || entry.type === 'mishap' || OUTAGES.has(entry.type);
}

/** Several lists of rows as one, in order. */
export function merged(...lists: readonly (readonly TrafficRow[])[]): TrafficRow[] {
  return [...new Set(lists.flat())].sort((a, b) => a.number - b.number);
}

/** The latest traffic of a run. Its memory does not grow with time. */
export class TrafficLog {
  /** How many rows there have been. */
  count = 0;
  /** The latest crashes, restarts, cuts and faults by hand. */
  readonly outages: TrafficRow[] = [];
  /** The datagrams that are late or copied, and still on their way. */
  private readonly late: { sent: TrafficRow; earliestMs: number }[] = [];
  private all: TrafficRow[] = [];
  private bytes = 0;
  private readonly byParty = new Map<string, { rows: TrafficRow[]; faults: TrafficRow[] }>();
  private readonly members: ReadonlySet<string>;
  private readonly started = new Set<string>();

  private readonly latencyMs: number;

  constructor({ roles, net }: Plan) {
    this.latencyMs = net.latency;
    this.members = new Set(roles.map(({ name }) => name));
  }

  /** Returns the row that the entry became, unless it only adds to the story of an earlier row. */
  add(entry: Entry): TrafficRow | undefined {
    if (entry.type === 'mishap') {
      const last = this.all.at(-1);
      if (last?.entry.type === 'sent' && last.entry.host === entry.host && !last.mishap) {
        last.mishap = entry.mishap;
        const lateMs = (entry.mishap.delay ?? 0) + (entry.mishap.duplicate ?? 0);
        if (last.entry.remote && lateMs > 0)
          remember(this.late, { sent: last, earliestMs: entry.t + lateMs }, MAX_LATE);
        return void this.file(last, 'faults', FAULTS_EACH);
      }
    }
    const arrivalOf = this.late.length > 0 ? this.takeLate(entry) : undefined;
    if (!arrivalOf && !this.isShown(entry)) return undefined;
    const row = { number: ++this.count, entry, arrivalOf };
    this.all.push(row);
    this.bytes += sizeOf(row);
    if (this.all.length > MAX_ROWS || this.bytes > MAX_BYTES) this.forget();
    this.file(row, 'rows', ROWS_EACH);
    if (OUTAGES.has(entry.type)) remember(this.outages, row, FAULTS_EACH);
    else if (isFault(row)) this.file(row, 'faults', FAULTS_EACH);
    return arrivalOf ? undefined : row;
  }

  /** All that is kept, of one party or of everyone. */
  rowsOf(party?: string): readonly TrafficRow[] {
    if (party === undefined) return this.all;
    const own = this.all.filter(({ entry }) => partiesOf(entry).includes(party));
    return merged(this.latestOf(party), own);
  }

  /** A party's last few rows, at little cost. */
  latestOf(party: string): readonly TrafficRow[] {
    return this.byParty.get(party)?.rows ?? [];
  }

  faultsOf(party: string): readonly TrafficRow[] {
    return this.byParty.get(party)?.faults ?? [];
  }

  /** The first read of the same bytes that comes late enough is taken for the late datagram. */
  private takeLate(entry: Entry): TrafficRow | undefined {
    if (entry.type !== 'read') return undefined;
    const index = this.late.findIndex(
      ({ sent: { entry: sent }, earliestMs }) =>
        sent.type === 'sent' &&
        earliestMs + this.latencyMs <= entry.t &&
        sent.peer === entry.host &&
        sent.host === entry.peer &&
        sent.bytes.equals(entry.bytes),
    );
    return index < 0 ? undefined : this.late.splice(index, 1)[0]?.sent;
  }

  private file(row: TrafficRow, list: 'rows' | 'faults', limit: number): void {
    for (const party of partiesOf(row.entry)) {
      const kept =
        this.byParty.get(party) ??
        rememberKey(
          this.byParty,
          party,
          { rows: [], faults: [] },
          this.members.size + MAX_STRANGERS,
        );
      remember(kept[list], row, limit);
    }
  }

  /** Drops the oldest fifth of the rows at once, so that the cost for each row stays small. */
  private forget(): void {
    this.all = this.all.slice(Math.ceil(this.all.length / 5));
    this.bytes = this.all.reduce((sum, row) => sum + sizeOf(row), 0);
  }

  /** A message is shown once: as its sender's, or as its receiver's if the sender is a stranger. */
  private isShown(entry: Entry): boolean {
    if (UNSHOWN.has(entry.type)) return false;
    if (entry.type === 'start') return this.started.size === this.started.add(entry.host).size;
    const isEcho =
      entry.type === 'read' ||
      entry.type === 'heard' ||
      (entry.type === 'open' && !entry.dialled) ||
      (entry.type === 'close' && entry.by === 'peer');
    return !isEcho || !this.members.has(entry.peer);
  }
}

function sizeOf({ entry }: TrafficRow): number {
  return 'bytes' in entry ? (entry.bytes?.length ?? 0) : 0;
}
