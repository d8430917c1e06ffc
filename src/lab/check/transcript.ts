import { of } from 'rxjs';
import { quoted } from '../../actors/printable.js';
import { describeMessage } from '../describe.js';
import type { Plan } from '../scenario/plan.js';

const KEPT_LINES = 18;
/** Of a longer transcript only so many are shown, so a line or two is never all that is hidden. */
const LAST_LINES = 14;
const KEPT_BYTES = 200;
const MAX_DATAGRAM_BYTES = 65_536;
/** How many bytes are shown of a datagram that is also shown decoded. */
const HEAD_BYTES = 16;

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

  constructor(
    private readonly plan: Plan,
    private readonly other: 'server' | 'client' = 'server',
  ) {}

  add(
    t: number,
    party: string,
    what: TranscriptRow['what'],
    bytes: Buffer = Buffer.alloc(0),
  ): void {
    const last = this.lines.at(-1);
    const start = bytes.subarray(
      0,
      this.plan.transport === 'tcp' ? KEPT_BYTES : MAX_DATAGRAM_BYTES,
    );
    // On a stream, bytes that follow one another closely make one line.
    if (
      this.plan.transport === 'tcp' &&
      last?.party === party &&
      last.what === what &&
      t - last.t < 5
    ) {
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
      const text =
        what === 'sent' || what === 'received'
          ? `${what.padEnd(8)} ${this.decoded(what, start) ?? bytes}`
          : ending;
      return `${String(t).padStart(5)} ms  ${named && party ? `${party}  ` : ''}${text}`;
    });
    if (this.dropped === 0) return lines;
    const hidden = this.dropped + lines.length - LAST_LINES;
    return [`(${hidden} earlier lines)`, ...lines.slice(-LAST_LINES)];
  }

  /** A datagram in the world's words, with its first bytes. */
  private decoded(what: 'sent' | 'received', bytes: Buffer): string | undefined {
    const { transport, worldModule, settings } = this.plan;
    const { world } = worldModule;
    if (transport === 'tcp') return undefined;
    const way = (what === 'sent') === (this.other === 'server') ? 'toServer' : 'toClient';
    let words: string | undefined;
    const decode = world.dissect?.(settings)[way];
    decode?.(of(bytes)).subscribe({
      next: (message) => (words = describeMessage(world, message)),
      // What cannot be decoded is shown as bytes.
      error: () => undefined,
    });
    const more = bytes.length > HEAD_BYTES ? `… (${bytes.length} bytes)` : '';
    return words && `${words}  [${bytes.toString('hex', 0, HEAD_BYTES)}${more}]`;
  }
}
