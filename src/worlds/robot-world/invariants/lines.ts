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
  let latest = new Map<string, T>();
  return (line) => {
    const text = line.toString();
    const known = latest.get(text);
    if (known !== undefined) return known;
    // A map that lives long and keeps changing makes its garbage live long too.
    if (latest.size >= MAX_REMEMBERED) latest = new Map();
    const value = read(jsonIn(text));
    latest.set(text, value);
    return value;
  };
}

function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text.trim());
  } catch {
    return undefined;
  }
}
