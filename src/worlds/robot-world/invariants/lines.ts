const NEWLINE = 0x0a;

/** Cuts one direction of a connection into lines. */
export class Lines {
  private pieces: Buffer[] = [];
  /** Of the line that has no end yet. */
  heldBytes = 0;

  /** The lines that these bytes complete, each with its newline. */
  take(bytes: Buffer): Buffer[] {
    const lines: Buffer[] = [];
    let start = 0;
    for (let end; (end = bytes.indexOf(NEWLINE, start) + 1); start = end) {
      lines.push(Buffer.concat([...this.pieces, bytes.subarray(start, end)]));
      [this.pieces, this.heldBytes] = [[], 0];
    }
    if (start < bytes.length) this.pieces.push(bytes.subarray(start));
    this.heldBytes += bytes.length - start;
    return lines;
  }
}

export function jsonIn(line: Buffer): unknown {
  try {
    return JSON.parse(line.toString().trim());
  } catch {
    return undefined;
  }
}
