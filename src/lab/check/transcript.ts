import { quoted } from '../../actors/printable.js';

const KEPT_LINES = 14;
const KEPT_BYTES = 200;

interface TranscriptRow {
  readonly t: number;
  readonly party: string;
  readonly what: 'sent' | 'received' | 'closed' | 'hung up';
  start: Buffer;
  length: number;
}

/** The last things that crossed the wire in one check. */
export class Transcript {
  private readonly lines: TranscriptRow[] = [];
  private dropped = 0;

  /** On a stream, `joins` runs bytes that follow one another closely into one line. */
  constructor(
    private readonly joins: boolean,
    private readonly other: 'server' | 'client' = 'server',
  ) {}

  add(
    t: number,
    party: string,
    what: TranscriptRow['what'],
    bytes: Buffer = Buffer.alloc(0),
  ): void {
    const last = this.lines.at(-1);
    const start = bytes.subarray(0, KEPT_BYTES);
    if (this.joins && last?.party === party && last.what === what && t - last.t < 5) {
      last.start = Buffer.concat([last.start, start]).subarray(0, KEPT_BYTES);
      last.length += bytes.length;
    } else if (
      this.lines.push({ t, party, what, start: Buffer.from(start), length: bytes.length }) >
      KEPT_LINES
    ) {
      this.lines.shift();
      this.dropped++;
    }
  }

  toLines(): string[] {
    const named = new Set(this.lines.flatMap(({ party }) => party || [])).size > 1;
    const lines = this.lines.map(({ t, party, what, start, length }) => {
      const bytes =
        quoted(start, KEPT_BYTES) + (length > start.length ? `… (${length} bytes)` : '');
      const ending = what === 'closed' ? `the ${this.other} closed` : 'the check hung up';
      const text = what === 'sent' || what === 'received' ? `${what.padEnd(8)} ${bytes}` : ending;
      return `${String(t).padStart(5)} ms  ${named && party ? `${party}  ` : ''}${text}`;
    });
    return this.dropped > 0 ? [`(${this.dropped} earlier lines)`, ...lines] : lines;
  }
}
