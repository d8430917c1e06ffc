import { rememberKey } from '../../engines/recent.js';

const NEWLINE = 0x0a;
const MAX_REMEMBERED = 64;

/** Cuts one direction of a connection into lines. */
export class Lines {
  private readonly pieces: Buffer[] = [];
  /** Of the line that has no end yet. */
  heldBytes = 0;

  /** The lines that these bytes complete, each with its newline. */
  take(bytes: Buffer): Buffer[] {
    const lines: Buffer[] = [];
    let start = 0;
    for (let end; (end = bytes.indexOf(NEWLINE, start) + 1); start = end) {
      const last = end - start < bytes.length ? bytes.subarray(start, end) : bytes;
      lines.push(this.heldBytes > 0 ? Buffer.concat([...this.pieces.splice(0), last]) : last);
      this.heldBytes = 0;
    }
    if (start < bytes.length) this.pieces.push(bytes.subarray(start));
    this.heldBytes += bytes.length - start;
    return lines;
  }
}

/** Reads the JSON of a line. Both ends of a connection show each line, so the latest are remembered. */
export function lineReader<T>(read: (json: unknown) => T): (line: Buffer) => T {
  const latest = new Map<string, T>();
  return (line) => {
    const text = line.toString();
    return latest.get(text) ?? rememberKey(latest, text, read(jsonIn(text)), MAX_REMEMBERED);
  };
}

function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text.trim());
  } catch {
    return undefined;
  }
}
